import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { UsageError } from "../../base/errors.js";
import { initGit } from "../../git/open.js";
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
  const folder = join(cacheDir, sha256(url).slice(0, 20));
  if (!existsSync(folder)) await create(folder, cacheDir, url);
  if (!namedBy) return Repo.open(folder, options);
  const tokenOrigins = namedBy.remote === undefined ? [] : await namedBy.git.originsOf(namedBy.remote);
  return Repo.open(folder, { ...options, transfer: { ...options.transfer, tokenOrigins } });
}

/** Made aside and renamed into place, so that processes which start together all find a whole repo. */
async function create(folder: string, cacheDir: string, url: string): Promise<void> {
  mkdirSync(cacheDir, { recursive: true });
  const aside = mkdtempSync(`${folder}-`);
  try {
    const git = await initGit(aside, { bare: true });
    await git.addConfig("remote.origin.url", url);
    git.close();
    renameSync(aside, folder);
  } catch (error) {
    rmSync(aside, { recursive: true, force: true });
    if (!existsSync(folder)) throw error;
  }
}
