import { join, resolve } from "node:path";
import { UsageError } from "../base/errors.js";
import { type Choice, Engine } from "./engine.js";
import type { Git, HashName, Location } from "./model/types.js";
import { readConfigFile } from "./repo/config.js";
import { type Config, isTrue } from "./repo/config-file.js";
import { installedGit } from "./repo/files.js";
import { findRepository } from "./repo/location.js";
import { NeedsGitError } from "./repo/needs-git.js";

export { findRepository };

const PROMISOR = /^extensions\.partialclone$|^remote\..+\.promisor$/;

/** Kinds of repo that only git itself can work in, by the setting that marks them. */
const GIT_ONLY: { kind: string; key: RegExp; marks: (value: string) => boolean }[] = [
  { kind: "a SHA-256 repo", key: /^extensions\.objectformat$/, marks: (value) => value !== "sha1" },
  { kind: "a reftable repo", key: /^extensions\.refstorage$/, marks: (value) => value !== "files" },
  { kind: "a partial clone", key: PROMISOR, marks: isTrue },
  {
    kind: "a repo that several users share",
    key: /^core\.sharedrepository$/,
    marks: (value) => isTrue(value) && value !== "umask",
  },
  {
    kind: "a repo with extensions",
    key: /^extensions\.(?!(?:objectformat|refstorage|worktreeconfig|preciousobjects|relativeworktrees|noop)$)/,
    marks: () => true,
  },
];

function gitOnlyKind({ settings }: Config): string | undefined {
  return GIT_ONLY.find(({ key, marks }) => settings.some((one) => key.test(one.key) && marks(one.value)))
    ?.kind;
}

function forcedEngine(): "embedded" | "system" | undefined {
  const name = process.env.PROMPTS_GIT;
  if (name === "system" && !installedGit())
    throw new NeedsGitError("PROMPTS_GIT=system", "unset PROMPTS_GIT");
  if (name === "embedded" || name === "system") return name;
  if (!name) return undefined;
  throw new UsageError(`PROMPTS_GIT is ${JSON.stringify(name)}, which is not an engine`, {
    hint: "set it to embedded or system, or unset it",
  });
}

function choice(forced: string | undefined, kind: string | undefined): Choice {
  if (kind || forced === "system")
    return {
      name: "system",
      reason: forced ? "PROMPTS_GIT=system is set" : `this is ${kind}`,
      mayStartGit: true,
    };
  if (forced) return { name: "embedded", reason: "PROMPTS_GIT=embedded is set", mayStartGit: false };
  return {
    name: "embedded",
    get reason() {
      return installedGit()
        ? "it is faster; the installed git takes over for config, remotes, hooks, signing and filters"
        : "git is not installed";
    },
    mayStartGit: true,
  };
}

function engineFor(location: Location): Git {
  const forced = forcedEngine();
  const config = readConfigFile(join(location.commonDir, "config"));
  const kind = gitOnlyKind(config);
  if (kind && (forced === "embedded" || !installedGit())) throw new NeedsGitError(kind);
  const hash = config.get("extensions.objectFormat") === "sha256" ? "sha256" : "sha1";
  const isPartial = config.settings.some(({ key, value }) => PROMISOR.test(key) && isTrue(value));
  return new Engine(location, hash, isPartial, choice(forced, kind));
}

/** Opens the repo that `dir` is in. */
export async function openGit(dir: string): Promise<Git> {
  const location = findRepository(dir);
  if (location) return engineFor(location);
  throw new UsageError(`${resolve(dir)} is not in a git repo`, {
    hint: "run it in a clone, or start a repo here with `prompts init`",
  });
}

/** Makes `dir` a repo, unless it is one already, and opens it. With `hash`, the user's wishes for new repos do not count. */
export async function initGit(
  dir: string,
  { bare = false, hash }: { bare?: boolean; hash?: HashName } = {},
): Promise<Git> {
  const { createRepository } = await import("./init.js");
  return engineFor(await createRepository(resolve(dir), { bare, hash, engine: forcedEngine() }));
}
