import { StorageError } from "../../base/errors.js";
import type { Draft } from "../../git/model/draft.js";
import { firstParents, type Step } from "../../git/model/history.js";
import { entryAt } from "../../git/model/trees.js";
import type { Oid } from "../../git/model/types.js";
import { decode, type Shape } from "./shape.js";

/**
 * What a commit on one of our branches says that it did, in the file at `path`. A commit made with plain git,
 * such as a repair, says nothing: that file is unreadable there, or is still an earlier commit's.
 */
export async function recordedEvent<T>(
  draft: Draft,
  step: Step,
  path: string,
  shape: Shape,
): Promise<T | undefined> {
  const oidIn = async ({ tree }: Step): Promise<Oid | undefined> => (await entryAt(draft, tree, path))?.oid;
  const read = async (oid: Oid | undefined): Promise<T | undefined> => {
    const bytes = oid === undefined ? undefined : await draft.blob(oid);
    return unlessDamaged(async () => decode<T>(bytes, shape, path));
  };
  const oid = await oidIn(step);
  for await (const earlier of firstParents(draft, step.parents[0])) {
    const before = await oidIn(earlier);
    if (before === oid) return undefined;
    if (await read(before)) break;
  }
  return read(oid);
}

export async function unlessDamaged<T>(read: () => Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof StorageError) return undefined;
    throw error;
  }
}
