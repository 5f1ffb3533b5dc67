import { count } from "../../../base/text.js";
import { withUnversionedLog } from "../../../operations/import/unversioned.js";
import { init } from "../../../operations/prompts/init.js";
import { CONFIG_FILE } from "../../../store/repo/config.js";
import { Repo } from "../../../store/repo/repo.js";
import type { Session } from "../../terminal/session.js";

export async function run(session: Session): Promise<void> {
  const result = await init(session.cwd, session.repoOptions);
  await session.print(result, ({ root, createdRepo, dir, releaseBranch, prompts, commit, changed }) => [
    createdRepo ? `Made a git repo in ${root}` : changed ? `Set up ${root}` : `${root} is set up already`,
    `Prompts live in ${dir || "."}/${prompts.length > 0 ? `, which has ${count(prompts.length, "prompt file")}` : ""}`,
    ...(releaseBranch ? [`Versions are made on ${releaseBranch}`] : []),
    ...(commit ? [`Committed ${CONFIG_FILE}`] : []),
  ]);
  const repo = await Repo.open(result.root, { offline: true });
  const withLog = await withUnversionedLog(repo).finally(() => repo.git.close());
  if (withLog.length > 0) return offerHistory(session, withLog);
  if (!result.changed) return;
  const next =
    result.prompts.length > 0
      ? '`prompts save -m "First versions"` versions them'
      : "`prompts new NAME` writes the first prompt, and `prompts import` brings in those you have";
  session.remark({ level: "note", message: next });
}

/** It is offered now, since a first `save` would start these prompts from today's text. */
async function offerHistory(session: Session, names: readonly string[]): Promise<void> {
  const files = count(names.length, "prompt file");
  if (session.interactive) {
    const { confirm } = await import("../../terminal/questions.js");
    if (await confirm(`Turn the git log of ${files} into versions?`))
      return (await import("../import.js")).run(session, [], { history: true });
  }
  session.remark({
    level: "note",
    message: `\`prompts import --history\` turns the git log of ${files} into versions`,
    hint: "run it before the first `prompts save`, which would start from today's text alone",
  });
}
