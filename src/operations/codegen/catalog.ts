import { join } from "node:path";
import { NotFoundError } from "../../base/errors.js";
import { byText } from "../../base/text.js";
import type { Prompt } from "../../core/prompt/types.js";
import { INDEX_FILE } from "../../core/version/installed.js";
import { readSelector } from "../../core/version/reference.js";
import { majorOf, newestFirst } from "../../core/version/version.js";
import { entriesIn, installDirOf } from "../../store/pins/install-folder.js";
import { readIfExists, readNote } from "../../store/repo/local-files.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import { type Found, localPrompt, requirePrompt } from "../read/lookup.js";
import { promptOf, tagsOf } from "../read/resolve.js";

/** What there is to declare of one prompt. */
export interface Described {
  name: string;
  /** Lowest first. Any version stands for its major, since all of them take and give the same. */
  majors: { major: number; prompt: Prompt }[];
  /** The major that `latest` and each tag are at. */
  tags: [tag: string, major: number][];
}

/** The prompts named, or else the repo's own and those that it pins from its sources. */
export async function describeSaved(store: Store, names: readonly string[]): Promise<Described[]> {
  const records =
    names.length > 0
      ? []
      : await store.ledger.prompts((error) => {
          throw error;
        });
  const found = new Map<string, Found>(records.map((record) => [record.name, localPrompt(store, record)]));
  for (const name of names.length > 0 ? names : Object.keys(store.repo.config.pins))
    found.set(name.normalize(), await requirePrompt(store, name));

  const described: Described[] = [];
  for (const [name, one] of found) {
    const tags = await tagsOf(one.store, one.record);
    const tagged = tags.map(({ tag, stable }) => ({ tag, version: stable.version }));
    described.push(
      await describe(name, one.record.versions, tagged, (version) => promptOf({ ...one, version })),
    );
  }
  return sorted(described);
}

/** Just what `prompts install` wrote, with each tag where the lock holds it. */
export async function describeInstalled(repo: Repo, names: readonly string[]): Promise<Described[]> {
  const dir = installDirOf(repo);
  const missing = (what: string): NotFoundError =>
    new NotFoundError(`${what} is not installed in ${dir}`, {
      hint: "run `prompts add` or `prompts install`",
    });
  if (!readIfExists(join(repo.root, dir, INDEX_FILE))) throw missing(INDEX_FILE);
  const all = entriesIn(repo, dir);

  const described: Described[] = [];
  for (const name of new Set(names.length > 0 ? names : all.map((entry) => entry.name))) {
    const entries = all.filter((entry) => entry.name === name);
    if (entries.length === 0) throw missing(name);
    const tagged = entries.flatMap(({ pins, version }) =>
      pins.filter((pin) => readSelector(pin)?.kind === "tag").map((tag) => ({ tag, version })),
    );
    const load = async ({ file }: { file: string }): Promise<Prompt> => {
      const prompt = readNote<Prompt>(join(repo.root, dir, file));
      if (prompt) return prompt;
      throw missing(file);
    };
    described.push(await describe(name, entries, tagged, load));
  }
  return sorted(described);
}

async function describe<V extends { version: string }>(
  name: string,
  versions: readonly V[],
  tagged: { tag: string; version: string }[],
  load: (version: V) => Promise<Prompt>,
): Promise<Described> {
  const majors: Described["majors"] = [];
  for (const version of newestFirst(versions)) {
    const major = majorOf(version.version);
    if (majors[0]?.major !== major) majors.unshift({ major, prompt: await load(version) });
  }
  const tags = tagged.map(({ tag, version }): [string, number] => [tag, majorOf(version)]);
  return {
    name,
    majors,
    tags: [["latest", majors.at(-1)?.major ?? 1], ...tags.sort(([a], [b]) => byText(a, b))],
  };
}

function sorted(described: Described[]): Described[] {
  return described.sort((a, b) => byText(a.name, b.name));
}
