import { dirname, join, resolve } from "node:path";
import { includedBy } from "../../core/fragments/expand.js";
import { Fragments, fileFor } from "../../core/fragments/fragments.js";
import { fileWithTexts } from "../../core/fragments/whole-file.js";
import { parseDespiteErrors, parsePrompt } from "../../core/parse/parse.js";
import { sha256 } from "../../store/ledger/records.js";
import { isAsSaved } from "../../store/ledger/source.js";
import { readIfExists } from "../../store/repo/local-files.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import type { Checkout, FileChange } from "../../store/worktree/checkout.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { fragmentChanges } from "../fragments/changes.js";
import { placeFault } from "../fragments/place.js";
import { fragmentUsers } from "../fragments/users.js";
import type { Revision } from "./incoming.js";
import type { Admitted } from "./record.js";

/** A prompt file of ours that comes from elsewhere, with the fragments that lie in its folder or above, or else here. */
export function ownFileContent(
  repo: Repo,
  text: string,
  path: string,
  cwd: string,
): Pick<Revision, "file" | "prompt" | "warnings" | "fragments"> {
  const folders = [dirname(resolve(cwd, path))];
  for (const folder of folders) if (dirname(folder) !== folder) folders.push(dirname(folder));
  const found = new FragmentsOnDisk([...folders, join(repo.root, repo.config.dir)]);
  return { file: Buffer.from(text), ...parsePrompt(text, path, found), fragments: found.read };
}

class FragmentsOnDisk extends Fragments {
  readonly read = new Map<string, string>();

  constructor(private readonly folders: readonly string[]) {
    super("");
  }

  override text(name: string): string | undefined {
    for (const folder of this.folders) {
      const file = readIfExists(join(folder, this.pathOf(name)));
      const text = file && new Fragments(folder, new Map([[name, file]])).text(name);
      if (text === undefined) continue;
      this.read.set(name, text);
      return text;
    }
    return undefined;
  }
}

/**
 * Gives the files of the fragments that these prompts bring, and tells each revision its includes. An import
 * changes no other prompt: where a fragment's name is taken by another text, the prompt gets its text inline.
 */
export async function admitFragments(
  store: Store,
  checkout: Checkout,
  admitted: readonly Admitted[],
): Promise<FileChange[]> {
  for (const revision of admitted.flatMap(({ fresh }) => fresh)) {
    if (revision.fragments?.size)
      revision.includes = parseDespiteErrors(
        revision.file,
        "",
        Fragments.ofTexts(revision.fragments),
      ).includes;
  }
  const wanted = new Map(
    admitted.map(({ arrival, fresh }) => [arrival.name, includedBy(fresh.at(-1)?.includes ?? [])]),
  );
  if ([...wanted.values()].every(({ size }) => size === 0)) return [];

  const { repo } = store;
  const source = await CheckoutFiles.of(repo);
  const here = await source.fragments();
  const changes = await fragmentChanges(checkout, here);
  const users = await fragmentUsers(store, source, here);
  const taken = new Map<string, { name: string; text: string }>();
  const isHere = (name: string, text: string): boolean => isAsSaved({ name, digest: sha256(text) }, here);

  const obstacleTo = async (name: string, text: string): Promise<string | undefined> => {
    const other = taken.get(name.toLowerCase());
    if (other)
      return other.name === name && other.text === text
        ? undefined
        : "this import brings another text for it";
    const change = changes.get(name);
    if (change && !(change.state === "new" && isHere(name, text))) return "it has edits that are not saved";
    if (!here.files.has(name)) return placeFault(repo, here, name);
    // A later import may bring a new text, where it also brings every user.
    const own = users.filter(({ used }) => used.has(name));
    const followAll =
      own.length > 0 && own.every((user) => wanted.get(user.name)?.get(name)?.written === text);
    return isHere(name, text) || followAll ? undefined : "it has another text here";
  };

  for (const { arrival, fresh } of admitted) {
    const texts = Array.from(wanted.get(arrival.name) ?? [], ([name, { written }]) => ({
      name,
      text: written,
    }));
    const last = fresh.at(-1);
    let obstacle: string | undefined;
    for (const { name, text } of texts) {
      const cause = obstacle ? undefined : await obstacleTo(name, text);
      if (cause) obstacle = `${here.pathOf(name)} cannot be used: ${cause}`;
    }
    if (!obstacle) for (const one of texts) taken.set(one.name.toLowerCase(), one);
    else if (last?.includes) {
      Object.assign(last, {
        file: Buffer.from(fileWithTexts(last.file, last.includes)),
        includes: undefined,
      });
      repo.warn(`${arrival.name}: the text of its includes stands in its file, since ${obstacle}`);
    }
  }

  const files: FileChange[] = [];
  for (const { name, text } of taken.values()) {
    if (isHere(name, text) && !changes.has(name)) continue;
    const path = here.pathOf(name);
    await source.refuseIfSkipped(path);
    files.push({ path, content: Buffer.from(fileFor(text)) });
  }
  return files;
}
