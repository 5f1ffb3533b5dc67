import { join, resolve } from "node:path";
import { UsageError } from "../base/errors.js";
import { EmbeddedGit } from "./embedded/engine.js";
import type { Git, Location } from "./model/types.js";
import { readConfigFile } from "./repo/config.js";
import { type Config, isTrue } from "./repo/config-file.js";
import { installedGit } from "./repo/files.js";
import { findRepository } from "./repo/location.js";
import { NeedsGitError } from "./repo/needs-git.js";

export { findRepository };

/** Kinds of repo that only git itself can work in, by the setting that marks them. */
const GIT_ONLY: { kind: string; key: RegExp; marks: (value: string) => boolean }[] = [
  { kind: "a SHA-256 repo", key: /^extensions\.objectformat$/, marks: (value) => value !== "sha1" },
  { kind: "a reftable repo", key: /^extensions\.refstorage$/, marks: (value) => value !== "files" },
  { kind: "a partial clone", key: /^extensions\.partialclone$|^remote\..+\.promisor$/, marks: isTrue },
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

async function engineFor(location: Location): Promise<Git> {
  const forced = forcedEngine();
  const config = readConfigFile(join(location.commonDir, "config"));
  const kind = gitOnlyKind(config);
  if (!kind && forced !== "system") return new EmbeddedGit(location, forced === "embedded");
  if (kind && (forced === "embedded" || !installedGit())) throw new NeedsGitError(kind);
  const { SystemGit } = await import("./system/engine.js");
  const hash = config.get("extensions.objectFormat") === "sha256" ? "sha256" : "sha1";
  return new SystemGit(location, hash, forced ? "PROMPTS_GIT=system is set" : `this is ${kind}`);
}

/** Opens the repo that `dir` is in. */
export async function openGit(dir: string): Promise<Git> {
  const location = findRepository(dir);
  if (location) return engineFor(location);
  throw new UsageError(`${resolve(dir)} is not in a git repo`, {
    hint: "run `prompts init` to start one here",
  });
}

/** Makes `dir` a repo, unless it is one already, and opens it. */
export async function initGit(dir: string, { bare = false }: { bare?: boolean } = {}): Promise<Git> {
  const { createRepository } = await import("./init.js");
  return engineFor(await createRepository(resolve(dir), bare, forcedEngine()));
}
