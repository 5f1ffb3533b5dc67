import { renameSync, statSync } from "node:fs";
import { StorageError } from "../../base/errors.js";
import { FILE_MODE } from "../model/objects.js";
import { checkRefName, isRefName, lostRace } from "../model/ref-names.js";
import type { HashName, IndexEdit, Oid, RefMove } from "../model/types.js";
import { dateIndex, indexGrace } from "../repo/index-grace.js";
import type { Layout } from "../repo/location.js";
import { LOCK_PATIENCE_MS, lockHeld, withLocks } from "../repo/locks.js";
import { copyIndex } from "../repo/scratch.js";
import { failure, type GitCommand, nulSeparated, type Outcome, outcomeOf } from "./command.js";

/** Git matches every pathspec against every entry, so past this a refresh of all entries is quicker. */
const MOST_PATHSPECS = 100;

export const PATIENT = ["core.filesRefLockTimeout", "core.packedRefsTimeout", "reftable.lockTimeout"].flatMap(
  (key) => ["-c", `${key}=${LOCK_PATIENCE_MS}`],
);

export async function listRefs(git: GitCommand, prefixes: readonly string[]): Promise<Map<string, Oid>> {
  if (prefixes.length === 0) return new Map();
  const patterns = prefixes.flatMap((prefix) => [`${prefix}*`, `${prefix}*/**`]);
  const output = await git.output(["for-each-ref", "--format=%(objectname) %(refname)", "--", ...patterns]);
  const refs = [...output.matchAll(/(\w+) ([^\n]+)/g)].map(([, oid = "", ref = ""]) => [ref, oid] as const);
  return new Map(refs.filter(([ref]) => prefixes.some((prefix) => ref.startsWith(prefix))));
}

export async function readRef(git: GitCommand, ref: string): Promise<Oid | undefined> {
  return isRefName(ref) ? (await git.query(["rev-parse", "--quiet", "--verify", ref]))?.trim() : undefined;
}

export async function readSymbolicRef(git: GitCommand, ref: string): Promise<string | undefined> {
  return isRefName(ref) ? (await git.query(["symbolic-ref", "--quiet", ref]))?.trim() : undefined;
}

function instruction({ ref, from, to }: RefMove): string {
  if (from === to) return `verify ${ref}${from ? ` ${from}` : ""}\n`;
  if (!to) return `delete ${ref} ${from}\n`;
  return from ? `update ${ref} ${to} ${from}\n` : `create ${ref} ${to}\n`;
}

function explain(outcome: Outcome): Error {
  const raced =
    /ref '(\S+)': (?:is at|reference already exists|reference is missing|unable to resolve .*'$)/m;
  const [, ref] = raced.exec(outcome.stderr) ?? [];
  const [, lock] = /Unable to create '(.+\.lock)': File exists/.exec(outcome.stderr) ?? [];
  if (ref) return lostRace(ref);
  return lock ? lockHeld(lock.replace("/./", "/")) : failure(["update-ref"], outcome);
}

/** Calls `whileLocked` once git has locked and checked every ref. If we die, git sees its input end and lets go. */
export async function updateRefs(
  git: GitCommand,
  moves: readonly RefMove[],
  reason: string,
  whileLocked?: () => void,
): Promise<void> {
  for (const { ref } of moves) checkRefName(ref);
  const message =
    reason
      .replace(/[\s\0]+/g, " ")
      .slice(0, 1000)
      .trim() || "prompts";
  const child = git.start(
    [...PATIENT, "-c", "core.fsync=reference", "update-ref", "-m", message, "--stdin"],
    {
      detached: true,
    },
  );
  const ended = outcomeOf(child);
  const prepared = new Promise<true>((resolve) => {
    let answers = "";
    child.stdout.on("data", (chunk: Buffer) => {
      answers += chunk;
      if (answers.includes("prepare: ok")) resolve(true);
    });
  });
  child.stdin.write(`start\n${moves.map(instruction).join("")}prepare\n`);
  try {
    if ((await Promise.race([prepared, ended])) === true) {
      whileLocked?.();
      child.stdin.write("commit\n");
    }
  } finally {
    child.stdin.end();
    await ended;
  }
  const outcome = await ended;
  if (outcome.status !== 0) throw explain(outcome);
}

async function editIndex(
  git: GitCommand,
  file: string,
  edits: readonly IndexEdit[],
  hash: HashName,
): Promise<void> {
  const env = { GIT_INDEX_FILE: file };
  const nothing = "0".repeat(hash === "sha1" ? 40 : 64);
  const lines = edits.map(
    ({ path, oid, mode = FILE_MODE }) => `${oid ? `${mode} ${oid}` : `0 ${nothing}`}\t${path}`,
  );
  await git.output(["update-index", "--force-write-index", "-z", "--index-info"], {
    env,
    input: nulSeparated(lines),
  });
  const paths = edits.filter((edit) => edit.oid).map((edit) => edit.path);
  if (paths.length === 0) return;
  // A refresh only records the times of files that match, so nothing is lost when it fails.
  const refresh =
    paths.length > MOST_PATHSPECS
      ? ["update-index", "-q", "--unmerged", "--refresh"]
      : ["--literal-pathspecs", "add", "--refresh", "--pathspec-from-file=-", "--pathspec-file-nul"];
  await git.run(refresh, { env, input: nulSeparated(paths) });
}

/** Before 2.34, `update-ref` kept its answers back until it ended, so waiting for one would hang. */
async function checkVersion(git: GitCommand): Promise<void> {
  const [found, major, minor] = /(\d+)\.(\d+)/.exec(await git.output(["version"])) ?? [];
  if (Number(major) !== 2 || Number(minor) >= 34) return;
  throw new StorageError(`this needs git 2.34 or newer, but ${found} is installed`, { hint: "upgrade git" });
}

export async function moveRefs(
  git: GitCommand,
  { layout, hash }: { layout: Layout; hash: HashName },
  moves: readonly RefMove[],
  { reason, index = [] }: { reason: string; index?: readonly IndexEdit[] },
): Promise<void> {
  await checkVersion(git);
  if (index.length === 0) return updateRefs(git, moves, reason);
  await withLocks(layout, "exclusive", [layout.indexFile], async (locks) => {
    const grace = indexGrace(layout);
    const staged = locks.scratchFile();
    copyIndex(layout.indexFile, staged);
    await editIndex(git, staged, index, hash);
    dateIndex(staged, statSync(staged).mtimeMs);
    await updateRefs(git, moves, reason, () => renameSync(staged, layout.indexFile));
    await grace();
  });
}
