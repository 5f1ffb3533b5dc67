// What a version remembers of a file with includes. Its `.yaml` has them expanded.

import { InvalidError } from "../../base/errors.js";
import type { Fragments } from "../../core/fragments/fragments.js";
import type { IncludedFragment } from "../../core/version/records.js";
import { sha256, type VersionRecord } from "./records.js";

const digests = new WeakMap<Fragments, Map<string, string | undefined>>();

/** Whether a file with this digest, beside these fragments, is the version's. It needs no parser. */
export function isFileOf(version: VersionRecord, digest: string | undefined, fragments: Fragments): boolean {
  const { fileDigest, source } = version;
  if (fileDigest === digest) return true;
  return (
    source !== undefined &&
    source.digest === digest &&
    source.fragments.every((one) => isAsSaved(one, fragments))
  );
}

export function isAsSaved({ name, digest }: Omit<IncludedFragment, "length">, fragments: Fragments): boolean {
  const known = digests.get(fragments) ?? new Map<string, string | undefined>();
  digests.set(fragments, known);
  if (!known.has(name)) known.set(name, digestOf(name, fragments));
  return known.get(name) === digest;
}

function digestOf(name: string, fragments: Fragments): string | undefined {
  try {
    const text = fragments.text(name);
    return text === undefined ? undefined : sha256(text);
  } catch (error) {
    if (error instanceof InvalidError) return undefined;
    throw error;
  }
}
