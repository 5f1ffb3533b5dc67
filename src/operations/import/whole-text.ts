import { InvalidError } from "../../base/errors.js";
import type { Fragments } from "../../core/fragments/fragments.js";
import { parseDespiteErrors } from "../../core/parse/parse.js";
import type { Draft } from "../../git/model/draft.js";
import type { Oid } from "../../git/model/types.js";
import { sha256 } from "../../store/ledger/records.js";
import { fragmentsIn, mayInclude } from "../../store/worktree/fragment-files.js";
import type { Fingerprint } from "./git-log.js";

/** Tells prompt files apart by their whole text, so that an edit of a fragment is an edit of each of its users. */
export function wholeTextFingerprint(draft: Draft, dir: string): Fingerprint {
  const including = new Map<Oid, boolean>();
  const digests = new WeakMap<Fragments, string>();
  // Most commits change neither the file nor any fragment, and so need no parser.
  const known = new Map<string, string>();
  return async (blob, tree) => {
    if (!including.has(blob)) including.set(blob, mayInclude(await draft.blob(blob)));
    if (!including.get(blob)) return blob;
    const fragments = await fragmentsIn(draft, tree, dir);
    if (!digests.has(fragments)) digests.set(fragments, digestOf(fragments));
    const key = `${blob} ${digests.get(fragments)}`;
    const print = known.get(key) ?? `${blob} ${expandedDigest(await draft.blob(blob), fragments)}`;
    known.set(key, print);
    return print;
  };
}

function digestOf({ files }: Fragments): string {
  return sha256(
    JSON.stringify(Array.from(files, ([name, file]) => [name, Buffer.isBuffer(file) && sha256(file)])),
  );
}

function expandedDigest(file: Buffer, fragments: Fragments): string {
  try {
    return sha256(JSON.stringify(parseDespiteErrors(file, "", fragments).includes.map(({ text }) => text)));
  } catch (error) {
    if (error instanceof InvalidError) return "unreadable";
    throw error;
  }
}
