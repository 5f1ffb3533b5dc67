import { decodeText } from "../../base/encoding.js";
import { fileText } from "../../operations/prompts/list-fragments.js";
import { fileToday } from "../../operations/read/file-today.js";
import { lookUp } from "../../operations/read/resolve.js";
import type { Store } from "../../store/store.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { hasFiles } from "./fingerprint.js";

/** What the editor needs to expand includes as one types. */
export interface FragmentFiles {
  dir: string;
  /** The text is null for a file that cannot be read. */
  files: { name: string; text: string | null }[];
}

export async function fragmentFilesOf(store: Store): Promise<FragmentFiles> {
  const { dir } = store.repo.config;
  if (!hasFiles(store)) return { dir, files: [] };
  const fragments = await (await CheckoutFiles.of(store.repo)).fragments();
  const names = [...fragments.files.keys()].sort();
  return { dir, files: names.map((name) => ({ name, text: fileText(fragments, name) })) };
}

export async function startingText(store: Store, reference: string): Promise<{ text: string }> {
  const resolved = await lookUp(store, reference);
  return { text: decodeText((await fileToday(resolved)).content, resolved.name) };
}
