import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  mkdtempSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { UsageError } from "../../base/errors.js";
import type { Git, HashName } from "../../git/model/types.js";
import { initGit, openGit } from "../../git/open.js";
import { ifPossible } from "../../git/repo/files.js";
import { makeSharedFolder } from "../../git/repo/sharing.js";
import { sha256 } from "../ledger/records.js";
import { Repo, type RepoOptions } from "./repo.js";

/** A URL as git tells one from a path: `scheme://…`, or `host:path` with no slash before the colon. */
export function isUrl(address: string): boolean {
  return /^[^/\\]{2,}:/.test(address);
}

interface MirrorOptions extends RepoOptions {
  cacheDir: string;
  /** The folder that a relative path is taken from. */
  from?: string;
  /** The repo whose files gave the address. Anyone may have written those, so they cannot direct the token. */
  namedBy?: Repo;
}

/**
 * A bare repo in `cacheDir` that is to hold another repo's ledger and tags, and nothing else of it.
 * Opening fetches nothing: `fetchStore` does.
 */
export async function openMirror(
  address: string,
  { cacheDir, from = process.cwd(), namedBy, ...options }: MirrorOptions,
): Promise<Repo> {
  if (/^-|^\w+::|\p{Cc}/u.test(address)) {
    throw new UsageError(`${JSON.stringify(address)} is not a git URL`, {
      hint: "give a path, or a file://, SSH or HTTPS URL",
    });
  }
  const url = isUrl(address) ? address : resolve(from, address);
  const place = placeFor(join(cacheDir, sha256(url).slice(0, 20)), !!namedBy && !options.offline);
  // Only a fetch tells which hash the remote uses, and a repo cannot change its own. So each has a folder.
  const folders = { sha1: place, sha256: `${place}-sha256` };
  const open = async (hash: HashName): Promise<Git> => {
    if (!existsSync(folders[hash])) await create(folders[hash], url, hash);
    return openGit(folders[hash]);
  };
  if (namedBy) {
    makeSharedFolder(cacheDir);
    const tokenOrigins = namedBy.remote === undefined ? [] : await namedBy.git.originsOf(namedBy.remote);
    options.transfer = { ...options.transfer, tokenOrigins };
  }
  const mirror = await Repo.around(await open(existsSync(folders.sha256) ? "sha256" : "sha1"), options);
  mirror.openTwin = () => open(mirror.git.hash === "sha1" ? "sha256" : "sha1");
  return mirror;
}

/** Another user's mirror may be closed to us, and what we fetched into it would be closed to them. */
function placeFor(folder: string, mustBeOwn: boolean): string {
  const me = process.geteuid?.();
  const beside = `${folder}-${me}`;
  if (existsSync(beside)) return beside;
  if (me === undefined || (statSync(folder, { throwIfNoEntry: false })?.uid ?? me) === me) return folder;
  return !mustBeOwn && ifPossible(() => accessSync(folder, constants.R_OK) ?? true) ? folder : beside;
}

/** Made aside and renamed into place, so that processes which start together all find a whole repo. */
async function create(folder: string, url: string, hash: HashName): Promise<void> {
  mkdirSync(dirname(folder), { recursive: true });
  const aside = mkdtempSync(`${folder}-`);
  try {
    const git = await initGit(aside, { bare: true, hash });
    await git.addConfig("remote.origin.url", url);
    git.close();
    renameSync(aside, folder);
  } catch (error) {
    rmSync(aside, { recursive: true, force: true });
    if (!existsSync(folder)) throw error;
  }
}
