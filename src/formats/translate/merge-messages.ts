import type { Json, JsonObject } from "../../base/json.js";
import { asJson, childOf, isObject } from "../../base/json.js";
import { align } from "../../core/prompt/align.js";
import { same } from "../../core/prompt/canonical-json.js";
import type { Prompt } from "../../core/prompt/types.js";
import { asDefaultSyntax, inSyntax } from "./liquid-text.js";
import { given, mapStrings, type Turn } from "./turns.js";

/** A message for the file. One that is `fresh` came from the client, and is in the default syntax. */
interface Merged {
  message: Json;
  fresh: boolean;
}

/**
 * The fields that take in a client's messages. What comes back as it went out stays as the file has it, and
 * what the client was never given keeps its place. Whatever is malformed passes, for the schema to report.
 */
export function mergeMessages(
  received: readonly Json[],
  read: (message: JsonObject) => JsonObject,
  turns: readonly Turn[],
  current: Prompt | undefined,
): JsonObject {
  const examples = given(turns.filter((turn) => turn.isExample));
  const others = withoutRun(received, examples);
  const examplesEdited = !others && received.some((one) => examples.some((example) => same(one, example)));
  const theirs = others ?? received;
  const own = turns.filter((turn) => !turn.isExample);
  const shown = own.filter((turn) => turn.theirs);

  const merged: Merged[] = [];
  const standsAt = new Map<Turn, Merged>();
  for (const { before = -1, after } of align(given(shown), [...theirs])) {
    if (after === undefined) continue;
    const [turn, message = null] = [shown[before], theirs[after]];
    const unchanged = turn && same(turn.theirs, message);
    const next = unchanged
      ? { message: asJson(turn.ours), fresh: false }
      : { message: isObject(message) ? edited(read(message), turn) : message, fresh: true };
    merged.push(next);
    if (turn) standsAt.set(turn, next);
  }

  let place = 0;
  for (const turn of own) {
    const stands = standsAt.get(turn);
    if (stands) place = merged.indexOf(stands) + 1;
    else if (!turn.theirs) merged.splice(place++, 0, { message: asJson(turn.ours), fresh: false });
  }
  return { ...inOneSyntax(merged, current), ...(examplesEdited && { demonstrations: null }) };
}

/** `list` without the first place where it holds all of `run` in a row. */
export function withoutRun(list: readonly Json[], run: readonly Json[]): Json[] | undefined {
  const start = list.findIndex((_, at) => run.every((item, index) => same(item, list[at + index])));
  return start < 0 ? undefined : list.toSpliced(start, run.length);
}

/** An edited message keeps the role and the fields that the client could not be given. */
function edited(message: JsonObject, turn: Turn | undefined): JsonObject {
  if (!turn?.theirs || !("role" in turn.ours) || turn.theirs.role !== message.role) return message;
  const { theirs, ours } = turn;
  const unseen = Object.entries(ours).filter(([key]) => !(key in theirs));
  return { ...Object.fromEntries(unseen), ...message, role: ours.role };
}

/** Keeps the file's `templateFormat`, unless the new text needs more than that can say. */
function inOneSyntax(merged: readonly Merged[], current: Prompt | undefined): JsonObject {
  const syntax = current?.templateFormat;
  if (!syntax) return { messages: merged.map(({ message }) => message) };
  const rewritten = (which: boolean, change: (text: string) => string): Json[] =>
    merged.map(({ message, fresh }) => {
      const content = childOf(message, "content");
      if (fresh !== which || !isObject(message) || content === undefined) return message;
      return { ...message, content: mapStrings(content, change) };
    });
  let fits = true;
  const messages = rewritten(true, (template) => {
    const text = inSyntax(template, syntax);
    fits &&= text !== undefined;
    return text ?? template;
  });
  if (fits) return { messages };
  return { messages: rewritten(false, (text) => asDefaultSyntax(text, syntax)), templateFormat: null };
}
