import { count, firstLine } from "../../../base/text.js";
import { describePlacement } from "../../../core/version/placement.js";
import type { GateOptions } from "../../../operations/gate/guard.js";
import { listPrompts } from "../../../operations/read/list.js";
import { listTags, tagLog } from "../../../operations/tags/history.js";
import { noteIfUnpublished, type PublishOptions } from "../../../operations/tags/publishing.js";
import { createTag, deleteTag, renameTag } from "../../../operations/tags/tags.js";
import { evaluating } from "../../gate/evaluating.js";
import { hasConsent } from "../../terminal/consent.js";
import { formatTime, table } from "../../terminal/layout.js";
import { harmless } from "../../terminal/output.js";
import { writeAndPublish } from "../../terminal/publishing.js";
import type { Session } from "../../terminal/session.js";

export async function list(session: Session): Promise<void> {
  const store = await session.store();
  // `latest` has no id, so the JSON lists only the tags that are stored.
  const newest = session.json ? [] : await listPrompts(store);
  const latest = harmless(newest.map(({ name, version }) => [name, version.version]));
  await session.print(await listTags(store), (tags, { chalk }) => {
    const section = (name: string, kind: string, rows: string[][]): string[] => [
      `${chalk.cyan(name)}${kind}${rows.length === 0 ? chalk.dim("  empty") : ""}`,
      ...table(rows, "  "),
    ];
    return [
      ...tags.flatMap((tag) =>
        section(
          tag.name,
          tag.protected ? " (protected)" : "",
          tag.prompts.map((prompt) => [prompt.name, describePlacement(prompt)]),
        ),
      ),
      ...section("latest", " (built-in)", latest),
    ];
  });
  if (!session.json) await noteIfUnpublished(store.repo);
}

export async function log(session: Session, [tag = "", name]: string[]): Promise<void> {
  await session.print(await tagLog(await session.store(), tag, name), (entries, { chalk }) =>
    entries.length === 0
      ? `${tag} has no moves yet.`
      : table(
          entries.map((entry) => [
            chalk.dim(formatTime(entry.createdAt)),
            entry.author.name,
            entry.action,
            entry.name,
            `${describePlacement(entry.from)} → ${chalk.bold(describePlacement(entry.to))}`,
            [
              firstLine(entry.message ?? ""),
              entry.skippedEvals && chalk.yellow(`(evals skipped: ${firstLine(entry.skippedEvals)})`),
            ]
              .filter(Boolean)
              .join(" "),
          ]),
        ),
  );
}

export async function create(session: Session, [tag = ""]: string[], flags: PublishOptions): Promise<void> {
  const repo = await session.repo();
  await writeAndPublish(
    session,
    flags,
    () => createTag(repo, tag),
    ({ name }) => `Created the tag ${name}`,
  );
}

export async function rename(
  session: Session,
  [from = "", to = ""]: string[],
  flags: PublishOptions & GateOptions,
): Promise<void> {
  const repo = await session.repo();
  await writeAndPublish(
    session,
    flags,
    () => evaluating(session, flags, () => renameTag(repo, from, to, flags)),
    ({ name }) => `Renamed the tag ${from} to ${name}`,
  );
}

export async function remove(
  session: Session,
  [tag = ""]: string[],
  flags: PublishOptions & { yes?: boolean },
): Promise<void> {
  const repo = await session.repo();
  await deleteTag(repo, tag, { dryRun: true });
  const { size } = await (await (await session.store()).tag(tag)).assignments();
  if (
    !(await hasConsent(session, `Delete the tag ${tag}, which has ${count(size, "prompt")} under it?`, flags))
  )
    return;
  await writeAndPublish(
    session,
    flags,
    () => deleteTag(repo, tag),
    ({ name }) => `Deleted the tag ${name}. Its history stays in git.`,
  );
}
