import { setImmediate as breathe } from "node:timers/promises";
import { StorageError } from "../../base/errors.js";
import { shortened } from "../../base/json.js";
import type { Prompt } from "../../core/prompt/types.js";
import type { Git } from "../../git/model/types.js";
import { type Listed, promptOf } from "../../operations/read/resolve.js";
import { FEW } from "../../store/newest-versions.js";
import { readNote, statePath, writeNote } from "../../store/repo/local-files.js";

/** What the list needs of a version's content. */
export interface Gist {
  description?: string;
  model?: string;
  /** The messages, on one line. */
  text: string;
  /** All of these, as `folded` gives them. */
  searched: string;
}

const LONGEST_DESCRIPTION = 200;
/** Other requests get a turn after so many versions are read. */
const BATCH = 100;

/** By digest, so that a version is read once. */
const known = new WeakMap<Git, Map<string, Gist>>();

function gistsIn(git: Git): Map<string, Gist> {
  const gists = known.get(git) ?? new Map<string, Gist>();
  known.set(git, gists);
  return gists;
}

export function folded(text: string): string {
  return text.normalize().toLowerCase();
}

/**
 * Reads those that are not known yet, and gives the way to look any of them up. Many are noted in the clone,
 * so that the next server need not read them again.
 */
export async function readGists(
  git: Git,
  prompts: readonly Listed[],
): Promise<(digest: string) => Gist | undefined> {
  const gists = gistsIn(git);
  const missing = prompts.filter(({ version }) => !gists.has(version.digest));
  const path = statePath(git, "gists.json");
  const note = missing.length > FEW ? readNote<[string, Gist][]>(path) : undefined;
  const noted = new Map(Array.isArray(note) ? note : []);
  let read = 0;
  for (const listed of missing) {
    const { digest } = listed.version;
    const held = gists.get(digest) ?? noted.get(digest);
    const gist = held ?? (await unlessDamaged(listed));
    if (gist) gists.set(digest, gist);
    if (!held && ++read % BATCH === 0) await breathe();
  }
  if (read > FEW) writeNote(path, [...gists]);
  return (digest) => gists.get(digest);
}

export function keepGists(git: Git, prompts: readonly Listed[]): void {
  const wanted = new Set(prompts.map(({ version }) => version.digest));
  const gists = gistsIn(git);
  for (const digest of gists.keys()) if (!wanted.has(digest)) gists.delete(digest);
}

/** A damaged version stays in the list. Opening it tells what is wrong. */
async function unlessDamaged(listed: Listed): Promise<Gist | undefined> {
  try {
    return gistOf(await promptOf(listed));
  } catch (error) {
    if (error instanceof StorageError) return undefined;
    throw error;
  }
}

function gistOf({ name, description = name, model, messages }: Prompt): Gist {
  const text = messages.flatMap(textsOf).join(" ").replace(/\s+/g, " ").normalize();
  return {
    description: description && shortened(description, LONGEST_DESCRIPTION),
    model,
    text,
    searched: folded([description, model, text].join("\n")),
  };
}

function textsOf(message: Prompt["messages"][number]): string[] {
  const content = "content" in message ? message.content : [];
  if (!Array.isArray(content)) return typeof content === "string" ? [content] : [];
  return content.flatMap(({ text }) => (typeof text === "string" ? text : []));
}
