import type { Json, JsonObject } from "../../base/json.js";
import { isObject, mapValues, ownValue, withoutAbsent } from "../../base/json.js";
import type { Message, Placeholder, Prompt } from "../../core/prompt/types.js";
import { examplesAt, SENT_FIELDS } from "../../core/template/compile.js";
import { exampleTurns } from "../../core/template/demonstrations.js";
import { type Syntax, scan } from "../../core/template/scan.js";
import { type Dialect, inputOf, RENDER_IT_HERE, refuseVariablesIn, type Site } from "./dialect.js";
import type { Notes } from "./translation.js";

/** One of a prompt's messages or example turns, beside the form in which a client is given it. */
export interface Turn {
  ours: Message | Placeholder;
  isExample: boolean;
  /** Absent where the client cannot be told of it. */
  theirs?: JsonObject;
}

export type MessageWriter = (
  message: Message | Placeholder,
  syntax: Syntax,
  site: Site,
) => JsonObject | undefined;

const BASIC_ROLES: Record<string, string> = {
  system: "system",
  developer: "system",
  user: "user",
  assistant: "assistant",
};

/** No client renders demonstrations, so they go out as the turns that we make of them. */
export function turnsOf(prompt: Prompt, write: MessageWriter, notes: Notes): Turn[] {
  const turns = prompt.messages.map((ours, index): Turn => {
    const site = { prompt, notes, field: `messages[${index}]` };
    return { ours, isExample: false, theirs: write(ours, prompt.templateFormat ?? "liquid", site) };
  });
  const examples = exampleTurns(prompt).map((ours): Turn => {
    return { ours, isExample: true, theirs: write(ours, "none", { prompt, notes, field: "demonstrations" }) };
  });
  return turns.toSpliced(examplesAt(prompt), 0, ...examples);
}

export function given(turns: readonly Turn[]): JsonObject[] {
  return turns.flatMap(({ theirs }) => (theirs ? [theirs] : []));
}

/** For the tools whose messages are one of three roles and a text. */
export function textMessageWriter(write: Dialect["write"]): MessageWriter {
  return (message, syntax, site) => {
    if (!("role" in message)) return dropPlaceholder(message, site);
    const { field, notes } = site;
    const role = ownValue(BASIC_ROLES, message.role);
    if (!role) notes.refuse(field, `a message with the role ${message.role}`, RENDER_IT_HERE);
    else if (role !== message.role)
      notes.lose(field, `${notes.vendor} has no ${message.role} role, so it is ${role}`);
    dropSentFields(message, site);
    const { content } = message;
    if (typeof content !== "string") notes.refuse(field, "content that is a list of parts", RENDER_IT_HERE);
    const text =
      typeof content === "string" ? content : content.flatMap((part) => part.text ?? []).join("\n");
    return { role: role ?? "user", content: write(text, syntax, site) };
  };
}

export function sentFields(message: Message): JsonObject {
  return Object.fromEntries(Object.entries(message).filter(([key]) => SENT_FIELDS.has(key)));
}

/** For the clients that keep only role and content. */
export function dropSentFields(message: Message, { field, notes }: Site): void {
  for (const key of Object.keys(sentFields(message))) {
    if (key === "name" || key === "cache_control") notes.lose(`${field}.${key}`);
    else notes.refuse(field, `${field}.${key}`, RENDER_IT_HERE);
  }
}

/** A placeholder adds nothing by default, so a client that has none still renders the rest as we do. */
export function dropPlaceholder({ placeholder }: Placeholder, { prompt, field, notes }: Site): undefined {
  const input = inputOf(prompt, placeholder);
  if (input?.optional && input.default === undefined) {
    notes.lose(field, `${notes.vendor} has no place for the placeholder ${placeholder}`);
  } else {
    notes.refuse(field, `the placeholder ${placeholder}, which cannot be left out`, RENDER_IT_HERE);
  }
  return undefined;
}

/** Data that a client does not fill in: its texts, without our escapes. */
export function verbatim(data: Json, syntax: Syntax, site: Site): Json {
  refuseVariablesIn(data, syntax, site);
  return mapStrings(data, (text) => {
    const [only, second] = scan(text, syntax).tokens;
    return only?.kind === "text" && !second ? only.text : text;
  });
}

export function writeContent(
  content: Message["content"],
  dialect: Dialect,
  syntax: Syntax,
  site: Site,
): Json {
  if (typeof content === "string") return dialect.write(content, syntax, site);
  return content.map(({ text, ...fields }) =>
    withoutAbsent({
      ...mapValues(fields, (value) => verbatim(value, syntax, site)),
      text: typeof text === "string" ? dialect.write(text, syntax, site) : text,
    }),
  );
}

export function mapStrings(data: Json, change: (text: string) => string): Json {
  if (typeof data === "string") return change(data);
  if (Array.isArray(data)) return data.map((item) => mapStrings(item, change));
  return isObject(data) ? mapValues(data, (value) => mapStrings(value, change)) : data;
}
