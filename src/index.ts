import { statSync } from "node:fs";
import { resolve } from "node:path";
import { UsageError } from "./base/errors.js";
import { isObject, sketch } from "./base/json.js";
import { isOn } from "./base/switches.js";
import { withChecks } from "./library/arguments.js";
import { clientOf } from "./library/client.js";
import { defaultCacheDir, folderFiles, folderStorage } from "./library/readers/disk.js";
import { InstalledReader } from "./library/readers/installed.js";
import { ServerReader } from "./library/readers/server.js";
import type { RepoPrompts } from "./library/repo/types.js";
import { type Settings, settingsOf, textOption, wrongOption } from "./library/settings.js";
import type { Majors } from "./library/typed.js";
import type { ClientOptions, InstalledFiles, Prompts, ServerPlace } from "./library/types.js";
import { awaited } from "./library/waiting.js";

export type { Change, Diff } from "./core/version/bump.js";
export type { TagMove } from "./core/version/placement.js";
export * from "./library/exports.js";
export type { RepoPrompts, Tag } from "./library/repo/types.js";

interface RepoPlace {
  /** Any folder in the repo. The working folder by default. */
  dir?: string;
  /** Never fetch the repo's remote or its sources. */
  offline?: boolean;
  /** Read the repo as if its files had been saved. `PROMPTS_WORKING=1` makes that the default. */
  working?: boolean;
}

interface Cached {
  /** Where the last good values outlive a restart. The user's cache folder by default. */
  cacheDir?: string;
}

type ReadOnlyPlace =
  ({ git: string } & Cached) | (ServerPlace & Cached) | { installed: string | InstalledFiles };

/** Opens the prompts of a git URL, a `prompts serve` URL, or the folder that `prompts install` wrote. */
export function openPrompts<const M extends Majors = Record<never, never>>(
  options: ReadOnlyPlace & ClientOptions<M>,
): Promise<Prompts<M>>;
/** Opens the prompts of a local repo, to read and to write. */
export function openPrompts<const M extends Majors = Record<never, never>>(
  options?: string | (RepoPlace & ClientOptions<M>),
): Promise<RepoPrompts<M>>;
export function openPrompts(given: string | Options = {}): Promise<Prompts> {
  return awaited(() => open(typeof given === "string" ? { dir: given } : given));
}

type Options = (RepoPlace | ReadOnlyPlace) & ClientOptions;

/** Git's code is loaded only for the places that need it. */
async function open(options: Options): Promise<Prompts> {
  if (!isObject(options as unknown)) {
    throw new UsageError(`openPrompts takes a folder's path or an object of options, not ${sketch(options)}`);
  }
  if ("installed" in options) {
    const settings = settingsOf(options, ["installed"]);
    const { installed } = options;
    if (installed && typeof installed !== "string")
      return clientOf(await InstalledReader.open(installed, settings), settings);
    const folder = resolve(textOption("installed", installed));
    return clientOf(await InstalledReader.open(folderFiles(folder), settings, folder), settings);
  }
  if ("url" in options) {
    const settings = settingsOf(options, ["url", "token", "cacheDir", "storage"]);
    const storage = options.storage ?? folderStorage(() => cacheDirOf(options, settings));
    const { sendUnheld } = await import("./library/readers/node-http.js");
    return clientOf(new ServerReader({ ...options, storage }, settings, sendUnheld), settings);
  }
  if ("git" in options) {
    const settings = settingsOf(options, ["git", "cacheDir"]);
    const url = textOption("git", options.git);
    const cacheDir = resolve(cacheDirOf(options, settings), "mirrors");
    const { MirrorReader } = await import("./library/readers/mirror.js");
    return clientOf(await MirrorReader.open(url, cacheDir, settings), settings);
  }
  return openLocal(options);
}

async function openLocal(options: RepoPlace & ClientOptions): Promise<RepoPrompts> {
  const { working = isOn(process.env.PROMPTS_WORKING) } = options;
  if (typeof working !== "boolean") throw wrongOption("working", "true or false", working);
  const settings = { ...settingsOf(options, ["dir", "offline", "working"]), working };
  const dir = folderOf(options.dir ?? ".");
  const { findRepository } = await import("./git/repo/location.js");
  if (!options.working && !findRepository(dir))
    return (await import("./library/local/without-repo.js")).openWithoutRepo(dir, settings);
  const { openRepo } = await import("./library/repo/client.js");
  return withChecks(await openRepo(dir, options.offline === true, settings));
}

function cacheDirOf({ cacheDir }: Cached, settings: Settings): string {
  if (typeof (cacheDir ?? "") !== "string") throw wrongOption("cacheDir", "a folder's path", cacheDir);
  return cacheDir ?? defaultCacheDir(settings);
}

/** The search for a repo goes upwards, so a folder that is not there would open the wrong one. */
function folderOf(dir: string): string {
  if (statSync(textOption("dir", dir), { throwIfNoEntry: false })?.isDirectory()) return resolve(dir);
  throw new UsageError(`there is no folder ${dir.replace(/\/\/[^/]*@/, "//")}`, {
    hint: "for a git URL write openPrompts({ git }), and for a server openPrompts({ url })",
  });
}
