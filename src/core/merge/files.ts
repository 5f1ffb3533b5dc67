import { toLineFeeds } from "../../base/encoding.js";
import { InvalidError } from "../../base/errors.js";
import type { JsonObject } from "../../base/json.js";
import { mapValues, objectIn } from "../../base/json.js";
import type { Fragments } from "../fragments/fragments.js";
import { editableFields, editPrompt } from "../parse/edit.js";
import { mergeLines } from "./lines.js";
import { mapSides, type Sides } from "./sides.js";
import { type Chooser, mergeValues } from "./values.js";

/**
 * Both edits of a prompt's file, field by field, whatever the files' spelling. Throws an `InvalidError` if a side
 * cannot be read, or if the two do not make a valid prompt together.
 */
export function mergePromptFiles(texts: Sides<string>, choose: Chooser, fragments?: Fragments): string {
  const sides = mapSides(texts, (text): JsonObject => {
    const fields = editableFields(text, fragments);
    // Removing the last of these must not conflict with adding another.
    return { modelParameters: {}, outputs: [], tools: [], ...fields };
  });
  const wanted = objectIn(mergeValues(sides, choose));
  const write = (layout: string): string =>
    editPrompt(layout, replacing(editableFields(layout, fragments), wanted), "prompt", fragments);
  try {
    return write(mergedLayout(texts));
  } catch (error) {
    if (!(error instanceof InvalidError)) throw error;
    return write(texts.theirs);
  }
}

/** A text with the comments and layout of both. Its values do not count: they are all set afterwards. */
function mergedLayout(texts: Sides<string>): string {
  const merged = mergeLines(mapSides(texts, toLineFeeds), withMyComments);
  return texts.theirs.includes("\r\n") ? merged.replaceAll("\n", "\r\n") : merged;
}

/** Their lines, with the comments that I added and without those that I removed. */
function withMyComments({ base, mine, theirs }: Sides<string[]>): string[] {
  const isComment = (line: string): boolean => /^\s*#/.test(line);
  const keyOf = (line: string): string | undefined => /^[^:#]+:/.exec(line)?.[0];
  const added = mine.filter((line) => line.includes("#") && !base.includes(line) && !theirs.includes(line));
  // The comments of what I removed go with it, if that removal stands.
  const hasRemoved = mine.filter(keyOf).length < base.filter(keyOf).length;
  const kept = theirs
    .filter((line) => hasRemoved || !isComment(line) || !base.includes(line) || mine.includes(line))
    .map(
      (line) =>
        (!line.includes("#") && added.find((own) => keyOf(own) && keyOf(own) === keyOf(line))) || line,
    );
  return [...added.filter(isComment), ...kept];
}

/** The edit that leaves nothing of `old` but what `wanted` has too. */
function replacing(old: JsonObject, wanted: JsonObject): JsonObject {
  const cleared = (fields: JsonObject): JsonObject => mapValues(fields, () => null);
  const modelParameters = { ...cleared(objectIn(old.modelParameters)), ...objectIn(wanted.modelParameters) };
  return { ...cleared(old), ...wanted, modelParameters };
}
