import { existsSync, mkdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { StorageError } from "../base/errors.js";
import { checkRefName } from "./model/ref-names.js";
import type { HashName, Location } from "./model/types.js";
import { loadConfig } from "./repo/config.js";
import { installedGit, uniqueName } from "./repo/files.js";
import { locateThrough, realPath } from "./repo/location.js";

/** Wishes for new repos that only `git init` can grant. */
const INIT_SETTINGS = ["init.templateDir", "init.defaultObjectFormat", "init.defaultRefFormat"];
const INIT_VARIABLES = ["GIT_TEMPLATE_DIR", "GIT_DEFAULT_HASH", "GIT_DEFAULT_REF_FORMAT"];

function writeSkeleton(gitDir: string, bare: boolean, branch: string, hash: HashName = "sha1"): void {
  for (const folder of ["hooks", "info", "objects/info", "objects/pack", "refs/heads", "refs/tags"]) {
    mkdirSync(join(gitDir, folder), { recursive: true });
  }
  // HEAD makes the folder a repo, so it gets its name last. Until then it probes the file system.
  const head = join(gitDir, `head-${uniqueName()}`);
  writeFileSync(head, `ref: refs/heads/${branch}\n`);
  const core = [
    `repositoryformatversion = ${hash === "sha1" ? 0 : 1}`,
    `filemode = ${process.platform !== "win32" && (statSync(head).mode & 0o100) === 0}`,
    `bare = ${bare}`,
    ...(bare ? [] : ["logallrefupdates = true"]),
    ...(existsSync(join(gitDir, "OBJECTS")) ? ["ignorecase = true"] : []),
    ...(process.platform === "win32" ? ["symlinks = false"] : []),
    ...(process.platform === "darwin" ? ["precomposeunicode = true"] : []),
  ];
  const extensions = hash === "sha1" ? "" : `[extensions]\n\tobjectformat = ${hash}\n`;
  writeFileSync(join(gitDir, "config"), `[core]\n${core.map((line) => `\t${line}\n`).join("")}${extensions}`);
  renameSync(head, join(gitDir, "HEAD"));
}

export async function createRepository(
  dir: string,
  { bare, hash, engine }: { bare: boolean; hash?: HashName; engine?: string },
): Promise<Location> {
  mkdirSync(dir, { recursive: true });
  const top = realPath(dir);
  const gitDir = bare ? top : join(top, ".git");
  const existing = locateThrough(gitDir, top);
  if (existing) return existing;

  const config = loadConfig();
  const branch = config.get("init.defaultBranch") || "main";
  checkRefName(`refs/heads/${branch}`);
  const wishes =
    INIT_SETTINGS.some((key) => config.get(key)) || INIT_VARIABLES.some((name) => process.env[name]);
  if (!hash && (engine === "system" || (!engine && wishes && installedGit()))) {
    const { GitCommand } = await import("./system/command.js");
    await new GitCommand(top).output([
      "init",
      "--quiet",
      `--initial-branch=${branch}`,
      ...(bare ? ["--bare"] : []),
    ]);
  } else writeSkeleton(gitDir, bare, branch, hash);

  const created = locateThrough(gitDir, top);
  if (created) return created;
  throw new StorageError(`${gitDir} could not be made a git repo`, { hint: "move it away, then try again" });
}
