import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { asPromptsError, describeProblem, InvalidError, type Problem } from "../../base/errors.js";
import { listOf, shellWord } from "../../base/text.js";
import { identity } from "../../git/model/identity.js";
import { ifPresent } from "../../git/repo/files.js";
import { LOCK_PATIENCE_MS } from "../../git/repo/locks.js";
import { LEDGER_BRANCH } from "../../store/ledger/branch.js";
import { CONFIG_FILE } from "../../store/repo/config.js";
import { INTENT_FILE, readIntent } from "../../store/repo/intent.js";
import { statePath } from "../../store/repo/local-files.js";
import { lockHolder } from "../../store/repo/lock.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import { describeConflict } from "../../store/sync/conflict.js";
import { LOCAL } from "../../store/sync/refs.js";
import { workingFiles } from "../../store/worktree/working-files.js";
import { checkPins } from "../pins/check.js";
import { openSource, sourceOf, withoutCredentials } from "../read/sources.js";
import { type Finding, fault, warning } from "./finding.js";

export function fromProblem(level: Finding["level"], problem: Problem): Finding {
  return { level, message: describeProblem(problem), hint: problem.hint ?? "correct the file", commands: [] };
}

/** A clone that only reads needs no identity, so a missing one is no fault. */
export async function checkIdentity({ git }: Repo): Promise<Finding[]> {
  try {
    await identity(git, "author");
    return [];
  } catch (error) {
    const { message, hint = "" } = asPromptsError(error);
    return [warning(message, hint)];
  }
}

/** What a process that died in the middle of a write leaves behind. */
export async function checkInterrupted({ git, remote }: Repo): Promise<Finding[]> {
  const holder = lockHolder(statePath(git));
  if (holder && !holder.isDead) {
    const hint = "wait for it to end; if it is gone, remove its lock";
    return [
      warning(`process ${holder.process} is writing to this repo`, hint, `rm -r ${shellWord(holder.path)}`),
    ];
  }
  const intent = statePath(git, INTENT_FILE);
  const hint = "the next command that writes cleans up: the one that was interrupted, or this one";
  const write = remote === undefined ? "prompts save" : "prompts pull";
  if (readIntent(git))
    return [fault("a write was interrupted before all of its branches had moved", hint, write)];
  const findings = holder ? [warning(`process ${holder.process} died, and left its lock`, hint, write)] : [];
  if (existsSync(intent))
    findings.push(warning(`${intent} cannot be read`, "it is ignored; remove it", `rm ${shellWord(intent)}`));
  return findings;
}

/** Git holds its lock files for moments, so an old one is a crashed process's, and blocks every write. */
export async function checkGitLocks({ git }: Repo): Promise<Finding[]> {
  const { gitDir, commonDir } = git.location;
  const refs = join(commonDir, "refs");
  const files = [
    ...["index.lock", "HEAD.lock"].map((name) => join(gitDir, name)),
    ...["packed-refs.lock", "config.lock"].map((name) => join(commonDir, name)),
    ...(ifPresent(() => readdirSync(refs, { recursive: true, encoding: "utf8" })) ?? []).map((name) =>
      join(refs, name),
    ),
  ];
  const isOld = (file: string): boolean =>
    Date.now() - (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Date.now()) > LOCK_PATIENCE_MS;
  return files
    .filter((file) => file.endsWith(".lock") && isOld(file))
    .map((file) =>
      warning(`${file} blocks writes`, "if no git process is running, remove it", `rm ${shellWord(file)}`),
    );
}

export async function checkSharing(store: Store): Promise<Finding[]> {
  const { repo, rewritten, ledgerSides } = store;
  if (!rewritten) {
    const conflicts = await store.conflicts();
    // A move that only lost its version is no fault of its own beside that version's; the pull names both.
    const causes = conflicts.filter(({ move }) => !move);
    return (causes.length > 0 ? causes : conflicts).map((conflict) => {
      const redo =
        conflict.redo.length > 0
          ? `; then redo it with ${listOf(conflict.redo.map((command) => `\`${command}\``))}`
          : "";
      return fault(
        describeConflict(conflict),
        `a pull withdraws your side, and keeps your files and commits${redo}`,
        "prompts pull",
      );
    });
  }
  if (ledgerSides.published !== undefined) {
    const hint = "if that was meant, follow it; this clone's own versions and tag moves go to a backup ref";
    return [fault(`${LEDGER_BRANCH} was rewritten on ${repo.remote}`, hint, "prompts pull --reset")];
  }
  const putBack = `git push ${shellWord(repo.remote ?? "")} ${store.ledger.branch.tip}:${LOCAL}${LEDGER_BRANCH}`;
  const hint = "if that was meant, `prompts pull --reset` follows it; otherwise put it back";
  return [fault(`${LEDGER_BRANCH} was deleted on ${repo.remote}`, hint, putBack, "prompts push")];
}

/** Settings that are valid, and yet name something that is not there. */
export async function checkSettings(store: Store): Promise<Finding[]> {
  const { repo, ledger } = store;
  const { git, config } = repo;
  const findings: Finding[] = [];
  const lacks = (setting: string, what: string, hint: string): number =>
    findings.push(warning(`${setting} in ${CONFIG_FILE} names ${what}`, hint));
  if (config.remote !== undefined && repo.remote === undefined)
    lacks(
      "remote",
      `${config.remote}, which this clone lacks`,
      `add it with \`git remote add ${shellWord(config.remote)} URL\``,
    );
  for (const tag of config.protectedTags)
    if (!(await store.findTag(tag)))
      lacks("protectedTags", `${tag}, which is no tag`, "correct it, or create that tag");

  const { releaseBranch } = config;
  const branches = await git.listRefs([LOCAL, "refs/remotes/"]);
  const isWhole = (await git.shallowCommits()).size === 0 && branches.size > 0;
  if (
    releaseBranch !== undefined &&
    isWhole &&
    ![...branches.keys()].some((ref) => ref.endsWith(`/${releaseBranch}`))
  )
    lacks(
      "releaseBranch",
      `${releaseBranch}, which is no branch here`,
      "correct it: no other branch makes versions",
    );

  const own = [...(await ledger.prompts()), ...(git.location.root === undefined ? [] : workingFiles(repo))];
  for (const source of new Set(own.flatMap(({ name }) => sourceOf(repo, name)?.source ?? [])))
    findings.push(
      fault(
        `the source ${source} hides this repo's own prompts in ${source}/`,
        `rename the source in ${CONFIG_FILE}`,
      ),
    );
  return findings;
}

export async function checkSourcesAndPins(store: Store): Promise<Finding[]> {
  const { repo } = store;
  if (repo.git.location.root === undefined) return [];
  const findings: Finding[] = [];
  for (const [source, url] of Object.entries(repo.config.sources)) {
    if (withoutCredentials(url) !== url)
      findings.push(
        warning(
          `the URL of the source ${source} holds a credential`,
          `take it out of ${CONFIG_FILE}, and use git's credentials or PROMPTS_GIT_TOKEN`,
        ),
      );
    const failure = await openSource(repo, source, url).then(
      (theirs) => theirs.repo.fetchFailure,
      asPromptsError,
    );
    if (failure) findings.push(warning(failure.message, failure.hint ?? `check its URL in ${CONFIG_FILE}`));
  }
  return [...findings, ...(await checkPins(store)).map((problem) => fromProblem("warning", problem))];
}

/** A file that is at fault is named as such, where other errors mean that git's own data is. */
export function invalidAsFaults(error: unknown): Finding[] {
  if (!(error instanceof InvalidError)) throw error;
  return error.problems.map((problem) => fromProblem("fault", problem));
}
