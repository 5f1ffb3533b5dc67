import { count, listOf } from "../../../base/text.js";
import { unversionedFiles } from "../../../operations/import/unversioned.js";
import { type InitOptions, init } from "../../../operations/setup/init.js";
import { Repo } from "../../../store/repo/repo.js";
import type { Session } from "../../terminal/session.js";

const LEFT_TO_DO = {
  github: "on GitHub, require pull requests for it",
  gitlab: "on GitLab, protect it, and store a token with write_repository as the variable PROMPTS_GIT_TOKEN",
};

export async function run(session: Session, _args: string[], { dir, ci }: InitOptions): Promise<void> {
  const result = await init(session.cwd, session.repoOptions, { dir, ci });
  await session.print(result, ({ root, createdRepo, dir, releaseBranch, prompts, committed, changed }) => [
    createdRepo ? `Made a git repo in ${root}` : changed ? `Set up ${root}` : `${root} is set up already`,
    `Prompts live in ${dir || "."}/${prompts.length > 0 ? `, which has ${count(prompts.length, "prompt file")}` : ""}`,
    ...(releaseBranch ? [`Versions are made on ${releaseBranch}`] : []),
    ...(ci ? [`Review is on: a version is published only once ${releaseBranch} has its text`] : []),
    ...(committed.length > 0 ? [`Committed ${listOf(committed)}`] : []),
  ]);
  if (ci && result.commit)
    session.remark({
      level: "note",
      message: `get this commit onto ${result.releaseBranch}; ${LEFT_TO_DO[ci]}`,
    });
  const repo = await Repo.open(result.root, { offline: true });
  const head = await repo.git.readSymbolicRef("HEAD");
  const releases = result.releaseBranch === null || head === `refs/heads/${result.releaseBranch}`;
  if (!releases && !ci)
    session.remark({
      level: "note",
      message: `this branch is not ${result.releaseBranch}, so a save here only commits`,
    });
  const unversioned = await unversionedFiles(repo).finally(() => repo.git.close());
  const withLog = unversioned.filter(({ isCommitted }) => isCommitted).map(({ name }) => name);
  if (withLog.length > 0) return offerHistory(session, withLog);
  if (!result.changed || (result.prompts.length > 0 && unversioned.length === 0)) return;
  const next =
    result.prompts.length > 0
      ? `\`prompts save -m "First versions"\` ${releases ? "versions them" : `commits them, and a save on ${result.releaseBranch} versions them`}`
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
