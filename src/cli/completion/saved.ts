import { newestFirst } from "../../core/version/version.js";
import { findPrompt } from "../../operations/read/lookup.js";
import { tagsOf } from "../../operations/read/resolve.js";
import { offeredVersions, openSource } from "../../operations/read/sources.js";
import { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { workingFiles } from "../../store/worktree/working-files.js";
import type { Operand } from "../definitions/definition.js";
import type { Candidate } from "./position.js";

/** Names, versions and tags from the repo as it is on disk. Some may not begin with what was typed. */
export async function savedWords(
  folder: string,
  { kind, of }: { kind: Operand; of?: string },
  typed: string,
): Promise<Candidate[]> {
  const repo = await Repo.open(folder, { offline: true });
  try {
    const store = await Store.open(repo);
    if (kind === "tag") return (await store.ledger.tags()).tags.map(({ name }) => ({ value: name }));
    const [, name, separator] = /^([^@:]+)([@:])/.exec(typed) ?? [];
    if (kind === "reference" && name && separator) {
      const selectors = await (separator === "@" ? versionsOf : tagsOn)(store, name);
      return selectors.map(({ value, summary }) => ({ value: name + separator + value, summary }));
    }
    const sides = of === undefined ? [] : [...(await versionsOf(store, of)), ...(await tagsOn(store, of))];
    if (sides.length > 0) return sides;
    const names = [...(await ownNames(store, typed)), ...(await offeredNames(repo, typed))];
    return names.map((value) => ({ value }));
  } finally {
    await repo.git.close();
  }
}

/** A name with a file needs no record read, which is what keeps thousands of prompts quick. */
async function ownNames({ repo, ledger }: Store, typed: string): Promise<string[]> {
  const files = repo.git.location.root === undefined ? [] : workingFiles(repo);
  const names = new Set(files.filter(({ fault }) => !fault).map(({ name }) => name));
  for (const name of await ledger.names()) {
    if (names.has(name) || !name.startsWith(typed)) continue;
    const record = await ledger.record(name).catch(() => undefined);
    if (record && !record.gone) names.add(name);
  }
  return [...names].sort();
}

/** From the copies of the sources that earlier commands have cached. */
async function offeredNames(repo: Repo, typed: string): Promise<string[]> {
  const names: string[] = [];
  for (const [source, url] of Object.entries(repo.config.sources)) {
    if (!source.startsWith(typed) && !typed.startsWith(`${source}/`)) continue;
    const theirs = await openSource(repo, source, url);
    for (const record of await theirs.ledger.prompts()) {
      const name = `${source}/${record.name}`;
      if (name.startsWith(typed) && (await offeredVersions(theirs, record)).length > 0) names.push(name);
    }
  }
  return names;
}

async function versionsOf(store: Store, name: string): Promise<Candidate[]> {
  const versions = (await findPrompt(store, name))?.record.versions ?? [];
  return newestFirst(versions).map(({ version, message }) => ({ value: version, summary: message }));
}

/** Only the tags that have a version of this prompt, as no other would resolve. */
async function tagsOn(store: Store, name: string): Promise<Candidate[]> {
  const found = await findPrompt(store, name);
  if (!found) return [];
  const under = await tagsOf(found.store, found.record);
  return [...under.map(({ tag, stable }) => ({ value: tag, summary: stable.version })), { value: "latest" }];
}
