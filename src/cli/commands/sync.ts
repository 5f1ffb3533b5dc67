import { pull as pullRepo } from "../../operations/sync/pull.js";
import { push as pushRepo } from "../../operations/sync/push.js";
import { type Conflict, describeConflict, SyncConflictError } from "../../store/sync/conflict.js";
import { shortened } from "../terminal/layout.js";
import { STDERR, write } from "../terminal/output.js";
import type { Session } from "../terminal/session.js";

export async function push(session: Session): Promise<void> {
  const result = await pushRepo(await session.repo({ fetch: false })).catch(async (error) => {
    if (error instanceof SyncConflictError && !session.json) await showEdits(session, error.conflicts);
    throw error;
  });
  await session.print(result, ({ remote, pushed, received, branches }) => [
    ...section("Received:", received),
    ...(branches.length > 0 ? [`Pushed to ${remote}:`, ...indented(pushed)] : ["Nothing to push."]),
  ]);
}

export async function pull(session: Session, _args: string[], flags: { reset?: boolean }): Promise<void> {
  const {
    received,
    withdrawn: conflicts,
    backup,
  } = await pullRepo(await session.repo({ fetch: false }), flags);
  const withdrawn = conflicts.map(({ edits: _, ...conflict }) => conflict);
  await session.print({ received, withdrawn, backup }, (result) => {
    const lines = [
      ...section("Received:", result.received),
      ...result.withdrawn.map(describeConflict),
      ...(withdrawn.length > 0 ? ["Your side is withdrawn. Your files and commits are untouched."] : []),
      ...(backup ? [`The branches as they were are under ${backup}`] : []),
      ...section("To redo the work:", [...new Set(result.withdrawn.flatMap(({ redo }) => redo))]),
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
