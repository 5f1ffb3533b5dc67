import {
  deletePrompt,
  movePrompt,
  type NameChanged,
  type NameChangeOptions,
} from "../../../operations/prompts/move.js";
import { nameFrom } from "../../../operations/read/files.js";
import type { PublishOptions } from "../../../operations/tags/publishing.js";
import { hasConsent } from "../../terminal/consent.js";
import { writeAndPublish } from "../../terminal/publishing.js";
import type { Session } from "../../terminal/session.js";

export async function move(
  session: Session,
  words: string[],
  flags: NameChangeOptions & PublishOptions,
): Promise<void> {
  const repo = await session.repo();
  const [from = "", to = ""] = words.map((word) => nameFrom(repo, word, session.cwd));
  await writeAndPublish(
    session,
    flags,
    () => movePrompt(repo, from, to, flags),
    (result) =>
      result.recorded
        ? `Renamed ${result.name} to ${result.movedTo}. The old name resolves until it is used again.`
        : onlyCommitted("rename", result, repo.config.releaseBranch),
  );
}

export async function remove(
  session: Session,
  [word = ""]: string[],
  flags: NameChangeOptions & PublishOptions & { yes?: boolean; force?: boolean },
): Promise<void> {
  const repo = await session.repo();
  const { name } = await deletePrompt(repo, nameFrom(repo, word, session.cwd), { ...flags, dryRun: true });
  if (
    !(await hasConsent(
      session,
      `Delete ${name} with all its versions, so that every pin to it fails?`,
      flags,
    ))
  )
    return;
  await writeAndPublish(
    session,
    flags,
    () => deletePrompt(repo, name, flags),
    (result) =>
      result.recorded
        ? `Deleted ${result.name}. Its text stays in git history.`
        : onlyCommitted("deletion", result, repo.config.releaseBranch),
  );
}

function onlyCommitted(what: string, { name }: NameChanged, releaseBranch: string | undefined): string {
  return `Committed the ${what} of ${name}. It takes effect with the first save after a merge into ${releaseBranch}.`;
}
