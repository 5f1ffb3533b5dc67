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

/**
 * A bare repo in `cacheDir` that is to hold another repo's ledger and tags, and nothing else of it.
 * Opening fetches nothing: `fetchStore` does. A relative path is taken from `from`.
 */
export async function openMirror(
  address: string,
  { cacheDir, from = process.cwd(), ...options }: RepoOptions & { cacheDir: string; from?: string },
): Promise<Repo> {
  if (/^-|^\w+::|\p{Cc}/u.test(address)) {
    throw new UsageError(`${JSON.stringify(address)} is not a git URL`, {
      hint: "give a path, or a file://, SSH or HTTPS URL",
    });
  }
  const url = isUrl(address) ? address : resolve(from, address);
  const folder = join(cacheDir, sha256(url).slice(0, 20));
  if (!existsSync(folder)) await create(folder, cacheDir, url);
  return Repo.open(folder, options);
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
