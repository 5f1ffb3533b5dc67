// The list is searched, sorted and cut here, so that the browser gets as little with 5,000 prompts as with 50.

import { z } from "zod";
import { byText } from "../../base/text.js";
import { listPrompts } from "../../operations/read/list.js";
import type { Listed } from "../../operations/read/resolve.js";
import type { Store } from "../../store/store.js";
import { fileStatesOf } from "./file-states.js";
import { folded, type Gist, keepGists, readGists } from "./gists.js";
import { placesOf } from "./places.js";
import type { FileState, Overview, Summary } from "./shapes.js";

export const overviewQuery = z.object({
  q: z.string().default(""),
  folder: z.string().default(""),
  show: z.enum(["all", "behind", "unsaved"]).catch("all"),
  sort: z.enum(["name", "saved", "author", "model"]).catch("name"),
  rows: z.coerce.number().int().positive().catch(50),
  /** Comparing thousands of files takes a while, so a first answer can do without. */
  files: z.stringbool().default(false),
});

export type OverviewQuery = z.output<typeof overviewQuery>;

/** A saved prompt, a file that differs from it, or both. */
interface Entry {
  name: string;
  key: string;
  saved?: Listed;
  state?: FileState["state"];
}

type GistOf = (entry: Entry) => Gist | undefined;

const EXCERPT = { before: 30, length: 140 };

const savedByStore = new WeakMap<Store, Promise<Entry[]>>();

export async function overviewOf(store: Store, query: OverviewQuery): Promise<Overview> {
  const { show, sort } = query;
  const words = folded(query.q).split(/\s+/).filter(Boolean);
  const prefix = query.folder && `${query.folder}/`;
  const all = withFiles(await savedEntries(store), query.files ? await fileStatesOf(store) : []);

  let found = all.filter(({ name, state }) => name.startsWith(prefix) && (show !== "unsaved" || state));
  if (show === "behind") found = await lagging(store, found);
  const gistOf = await gistsOf(store, words.length > 0 || sort === "model" ? found : []);
  if (words.length > 0) found = found.filter((entry) => matches(entry, gistOf(entry), words));

  const shown = sorted(found, sort, gistOf).slice(0, query.rows);
  await gistsOf(store, shown);
  return {
    total: all.length,
    found: found.length,
    folders: foldersAmong(found, prefix),
    rows: await Promise.all(shown.map((entry) => summaryOf(store, entry, gistOf(entry), words))),
  };
}

/** Reads what a search needs, so that the first one need not. */
export async function prepareSearch(store: Store): Promise<void> {
  await gistsOf(store, await savedEntries(store));
}

function savedEntries(store: Store): Promise<Entry[]> {
  const entries = savedByStore.get(store) ?? readEntries(store);
  savedByStore.set(store, entries);
  entries.catch(() => savedByStore.delete(store));
  return entries;
}

async function readEntries(store: Store): Promise<Entry[]> {
  const prompts = await listPrompts(store);
  keepGists(store.repo.git, prompts);
  return prompts.map((saved) => ({ name: saved.name, key: saved.name.toLowerCase(), saved })).sort(byKey);
}

function withFiles(saved: readonly Entry[], files: readonly FileState[]): readonly Entry[] {
  if (files.length === 0) return saved;
  const byName = new Map(saved.map((entry) => [entry.name, entry]));
  for (const { name, state } of files)
    byName.set(name, { name, key: name.toLowerCase(), ...byName.get(name), state });
  return [...byName.values()].sort(byKey);
}

function byKey(a: Entry, b: Entry): number {
  return byText(a.key, b.key);
}

async function gistsOf(store: Store, entries: readonly Entry[]): Promise<GistOf> {
  const prompts = entries.flatMap(({ saved }) => saved ?? []);
  const lookUp = await readGists(store.repo.git, prompts);
  return ({ saved }) => saved && lookUp(saved.version.digest);
}

async function lagging(store: Store, entries: readonly Entry[]): Promise<Entry[]> {
  const tags = await store.assignments();
  const lags = ({ record, version }: Listed): boolean =>
    tags.some(({ assignments }) => (assignments.get(record.id)?.stable ?? version).id !== version.id);
  return entries.filter(({ saved }) => saved && lags(saved));
}

function matches({ key, saved }: Entry, gist: Gist | undefined, words: readonly string[]): boolean {
  const author = folded(saved?.version.author.name ?? "");
  return words.every((word) => key.includes(word) || author.includes(word) || gist?.searched.includes(word));
}

/** The entries come by name, and ties stay so. What lacks the value goes last. */
function sorted(entries: readonly Entry[], sort: OverviewQuery["sort"], gistOf: GistOf): readonly Entry[] {
  if (sort === "name") return entries;
  const sortedBy = {
    saved: ({ saved }: Entry) => saved?.version.createdAt,
    author: ({ saved }: Entry) => saved?.version.author.name.toLowerCase(),
    model: (entry: Entry) => gistOf(entry)?.model?.toLowerCase(),
  }[sort];
  const direction = sort === "saved" ? -1 : 1;
  return entries
    .map((entry) => ({ entry, value: sortedBy(entry) ?? "" }))
    .sort((a, b) => Number(!a.value) - Number(!b.value) || direction * byText(a.value, b.value))
    .map(({ entry }) => entry);
}

function foldersAmong(entries: readonly Entry[], prefix: string): Overview["folders"] {
  const counts = new Map<string, number>();
  for (const { name } of entries) {
    const end = name.indexOf("/", prefix.length);
    if (end >= 0) counts.set(name.slice(0, end), (counts.get(name.slice(0, end)) ?? 0) + 1);
  }
  return Array.from(counts, ([path, prompts]) => ({ path, prompts }));
}

async function summaryOf(
  store: Store,
  { name, key, saved, state }: Entry,
  gist: Gist | undefined,
  words: readonly string[],
): Promise<Summary> {
  if (!saved) return { name, state, placed: [] };
  const { version, createdAt, author } = saved.version;
  const { description, model, text = "" } = gist ?? {};
  const inSight = folded([key, description, model, author.name].join("\n"));
  return {
    name,
    state,
    description,
    model,
    version,
    savedAt: createdAt,
    author: author.name,
    placed: await placesOf(store, saved.record),
    excerpt: excerptOf(
      text,
      words.find((word) => !inSight.includes(word)),
    ),
  };
}

function excerptOf(text: string, word: string | undefined): Summary["excerpt"] {
  const match = word && new RegExp(word.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&"), "iu").exec(text);
  if (!match) return undefined;
  const end = match.index + match[0].length;
  const before = text.slice(Math.max(0, match.index - EXCERPT.before), match.index);
  return [
    match.index > EXCERPT.before ? `…${before.replace(/^\S*\s/, "")}` : before,
    match[0],
    text.slice(end, end + EXCERPT.length),
  ];
}
