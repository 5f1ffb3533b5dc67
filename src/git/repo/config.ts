import { realpathSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { StorageError } from "../../base/errors.js";
import type { Location } from "../model/types.js";
import { Config, canonicalKey, isTrue, parseConfig, type Setting } from "./config-file.js";
import { expandHome, homeFolder, ifPossible, installedGit, readText, userFile } from "./files.js";
import { globToRegExp } from "./glob.js";

const DEEPEST_INCLUDE = 10;

/** One file alone, without its includes. */
export function readConfigFile(file: string): Config {
  return new Config(parseConfig(readText(file) ?? "", file));
}

/** Git keeps its system-wide files under the prefix that it was installed to. Hooks and aliases find it in `git-core`. */
export function systemFile(name: string): string {
  const program = ifPossible(() => realpathSync(installedGit() ?? "/usr/bin/git")) ?? "/usr/bin/git";
  const prefix = dirname(dirname(program).replace(/[\\/]git-core$/, ""));
  return join(prefix === "/usr" ? "/" : prefix, "etc", name);
}

function machineFiles(): string[] {
  const { GIT_CONFIG_NOSYSTEM, GIT_CONFIG_SYSTEM, GIT_CONFIG_GLOBAL } = process.env;
  const system = isTrue(GIT_CONFIG_NOSYSTEM) ? [] : [GIT_CONFIG_SYSTEM ?? systemFile("gitconfig")];
  const user =
    GIT_CONFIG_GLOBAL === undefined
      ? [userFile("config"), join(homeFolder(), ".gitconfig")]
      : [GIT_CONFIG_GLOBAL];
  return [...system, ...user];
}

// What `git -c` hands to hooks: `'user.name'='Dev'`, or `'user.name=Dev'` before git 2.31.
const PARAMETER = /((?:'[^']*'|\\.)+)(?:=((?:'[^']*'|\\.)*))?/g;

function environmentSettings(): Setting[] {
  const { env } = process;
  const counted = Array.from({ length: Number(env.GIT_CONFIG_COUNT) || 0 }, (_, n) => ({
    key: env[`GIT_CONFIG_KEY_${n}`] ?? "",
    value: env[`GIT_CONFIG_VALUE_${n}`] ?? "",
  }));
  const unquote = (word: string): string => word.replace(/'([^']*)'|\\(.)/g, "$1$2");
  const passed = [...(env.GIT_CONFIG_PARAMETERS ?? "").matchAll(PARAMETER)].map(([, left = "", right]) => {
    if (right) return { key: unquote(left), value: unquote(right) };
    const [key = "", value = "true"] = unquote(left).split(/=(.*)/s);
    return { key, value };
  });
  return [...counted, ...passed].map(({ key, value }) => ({ key: canonicalKey(key), value }));
}

function slashed(path: string): string {
  return path.replaceAll(sep, "/");
}

function gitDirMatches(pattern: string, file: string, gitDir: string, ignoreCase: boolean): boolean {
  const real = (folder: string): string => slashed(ifPossible(() => realpathSync(folder)) ?? folder);
  const glob = pattern
    .replace(/^~(?=\/)/, () => real(homeFolder()))
    .replace(/^\.(?=\/)/, () => real(dirname(file)))
    .replace(/^(?!\/|[a-z]:)/i, "**/");
  return globToRegExp(glob.replace(/\/$/, "/**"), ignoreCase).test(slashed(gitDir));
}

/** Whether the condition of an `[includeIf "condition"]` in `file` is met. */
function holds(condition: string, file: string, location: Location): boolean {
  const [, kind, pattern = ""] = /^(hasconfig:remote\.\*\.url|[^:]*):(.*)$/.exec(condition) ?? [];
  switch (kind) {
    case "gitdir":
    case "gitdir/i":
      return gitDirMatches(pattern, file, location.gitDir, kind === "gitdir/i");
    case "onbranch": {
      const branch = /^ref: refs\/heads\/(.+)/.exec(readText(join(location.gitDir, "HEAD")) ?? "")?.[1];
      return branch !== undefined && globToRegExp(pattern.replace(/\/$/, "/**")).test(branch);
    }
    case "hasconfig:remote.*.url":
      return readConfigFile(join(location.commonDir, "config")).settings.some(
        ({ key, value }) => /^remote\..+\.url$/.test(key) && globToRegExp(pattern).test(value),
      );
    default:
      return false;
  }
}

function expand(settings: readonly Setting[], file: string, location?: Location, depth = 0): Setting[] {
  if (depth > DEEPEST_INCLUDE) {
    throw new StorageError(`${file} includes git config more than ${DEEPEST_INCLUDE} levels deep`, {
      hint: "look for a file that includes itself",
    });
  }
  return settings.flatMap((setting) => {
    const condition = /^includeif\.(.*)\.path$/.exec(setting.key)?.[1];
    const follow =
      setting.key === "include.path" || (condition && location && holds(condition, file, location));
    if (!follow) return [setting];
    const included = resolve(dirname(file), expandHome(setting.value));
    return [setting, ...expand(readConfigFile(included).settings, included, location, depth + 1)];
  });
}

/** All that git would see in a repo, or outside any. */
export function loadConfig(location?: Location): Config {
  // As in git, a machine's file that this user may not read counts as empty.
  const settings = machineFiles().flatMap((file) =>
    expand(ifPossible(() => readConfigFile(file).settings) ?? [], file, location),
  );
  const add = (file: string): Config => {
    const config = readConfigFile(file);
    settings.push(...expand(config.settings, file, location));
    return config;
  };
  if (location && add(join(location.commonDir, "config")).flag("extensions.worktreeConfig")) {
    add(join(location.gitDir, "config.worktree"));
  }
  return new Config([...settings, ...expand(environmentSettings(), resolve("config"), location)]);
}
