import { count } from "../../../base/text.js";
import { describePlacement } from "../../../core/version/placement.js";
import { listTags, tagLog } from "../../../operations/tags/history.js";
import { createTag, deleteTag, renameTag } from "../../../operations/tags/tags.js";
import { hasConsent } from "../../terminal/consent.js";
import { formatTime, table } from "../../terminal/layout.js";
import type { Session } from "../../terminal/session.js";

export async function list(session: Session): Promise<void> {
  await session.print(await listTags(await session.store()), (tags, { chalk }) =>
    tags.flatMap((tag) => [
      `${chalk.cyan(tag.name)}${tag.protected ? " (protected)" : ""}${tag.prompts.length === 0 ? chalk.dim("  empty") : ""}`,
      ...table(
        tag.prompts.map((prompt) => [prompt.name, describePlacement(prompt)]),
        "  ",
      ),
    ]),
  );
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
          ]),
        ),
  );
}

export async function create(session: Session, [tag = ""]: string[]): Promise<void> {
  await session.print(await createTag(await session.repo(), tag), ({ name }) => `Created the tag ${name}`);
}

export async function rename(session: Session, [from = "", to = ""]: string[]): Promise<void> {
  await session.print(
    await renameTag(await session.repo(), from, to),
    ({ name }) => `Renamed the tag ${from} to ${name}`,
  );
}

export async function remove(
  session: Session,
  [tag = ""]: string[],
  flags: { yes?: boolean },
): Promise<void> {
  const repo = await session.repo();
  await deleteTag(repo, tag, { dryRun: true });
  const { size } = await (await (await session.store()).tag(tag)).assignments();
  if (
    !(await hasConsent(session, `Delete the tag ${tag}, which has ${count(size, "prompt")} under it?`, flags))
  )
    return;
  await session.print(
    await deleteTag(repo, tag),
    ({ name }) => `Deleted the tag ${name}. Its history stays in git.`,
  );
}
