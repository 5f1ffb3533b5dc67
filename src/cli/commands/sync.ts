import { listOf } from "../../base/text.js";
import { PartlyPushedError } from "../../operations/sync/partly-pushed.js";
import { type PullOptions, pull as pullRepo } from "../../operations/sync/pull.js";
import { type Pushed, type PushOptions, push as pushRepo } from "../../operations/sync/push.js";
import { type Conflict, describeConflict, redoSteps, SyncConflictError } from "../../store/sync/conflict.js";
import { shortened } from "../terminal/layout.js";
import { STDERR, write } from "../terminal/output.js";
import type { Session } from "../terminal/session.js";

export async function push(session: Session, _args: string[], options: PushOptions): Promise<void> {
  const result = await pushRepo(await session.repo({ fetch: false }), options).catch(async (error) => {
    if (error instanceof SyncConflictError && !session.json) await showEdits(session, error.conflicts);
    if (error instanceof PartlyPushedError && !session.json) await session.print(error.result, transfers);
    throw error;
  });
  await session.print(result, (safe) => [
    ...transfers(safe),
    ...(safe.branches.length > 0 || safe.elsewhere ? [] : ["Nothing to push."]),
  ]);
}

function transfers({ remote, pushed, received, branches, elsewhere = [], published }: Pushed): string[] {
  const places = published === false ? elsewhere : [remote];
  return [
    ...section("Received:", received),
    ...(branches.length > 0 && places.length > 0
      ? [`Pushed to ${listOf(places)}:`, ...indented(pushed)]
      : []),
    ...(branches.length > 0 ? [] : elsewhere.map((url) => `Brought ${url} up to date.`)),
  ];
}

export async function pull(session: Session, _args: string[], options: PullOptions): Promise<void> {
  const pulled = await pullRepo(await session.repo({ fetch: false }), options);
  const { received, backup } = pulled;
  const withdrawn = [...pulled.withdrawn, ...pulled.discarded].map(({ subject, ours, theirs, redo }) => ({
    subject,
    ours,
    theirs,
    redo,
  }));
  if (session.json) return session.printJson({ received, withdrawn, backup });

  await session.print(pulled, (safe) => {
    const isWithdrawn = withdrawn.length > 0;
    const lines = [
      ...section("Received:", safe.received),
      ...safe.withdrawn.map(describeConflict),
      ...(safe.discarded.length > 0 ? ["Dropped:"] : []),
      ...safe.discarded.map(({ subject, ours }) => `  ${subject}: ${ours}`),
      ...(isWithdrawn ? ["Your side is withdrawn. Your files and commits are untouched."] : []),
      ...(options.reset ? ["This clone now follows the remote."] : []),
      ...(backup ? [`The branches as they were are under ${backup}`] : []),
      ...section("Kept, and not published until `prompts push`:", isWithdrawn ? safe.unpushed : []),
      ...(withdrawn.some(({ redo }) => redo.length > 0) ? ["To redo the work:"] : []),
      ...redoSteps([...safe.withdrawn, ...safe.discarded]).map((command) => `  ${command}`),
    ];
    return lines.length > 0 ? lines : "Up to date.";
  });
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [title, ...indented(lines)] : [];
}

function indented(lines: readonly string[]): string[] {
  return shortened(lines).map((line) => `  ${line}`);
}

/** Where both sides saved a prompt: what each one changed. */
async function showEdits(session: Session, conflicts: readonly Conflict[]): Promise<void> {
  const [{ compare }, { unifiedDiff }] = await Promise.all([
    import("../../core/diff/comparison.js"),
    import("../diff/unified.js"),
  ]);
  const { chalk, width } = await session.view(STDERR);
  for (const { subject: name, edits } of conflicts) {
    if (!edits) continue;
    const { base, ours, theirs } = edits;
    const views = base
      ? [
          { from: "before", to: "yours", comparison: compare(base, ours) },
          { from: "before", to: "published", comparison: compare(base, theirs) },
        ]
      : [{ from: "published", to: "yours", comparison: compare(theirs, ours) }];
    for (const { comparison, ...labels } of views) {
      write(
        STDERR,
        `${unifiedDiff(comparison, { name, ...labels, chalk, width: Math.min(width, 120) }).trimEnd()}\n\n`,
      );
    }
  }
}
