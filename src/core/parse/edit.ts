import { InvalidError } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import {
  asJson,
  childOf,
  isEmpty,
  isObject,
  keysOf,
  listIn,
  mapValues,
  ownValue,
  type Path,
  valueAt,
  withoutAbsent,
} from "../../base/json.js";
import type { Fragments } from "../fragments/fragments.js";
import { withTexts } from "../fragments/whole-file.js";
import { inOrder, type Place, placeOf, same } from "../prompt/canonical-json.js";
import { trace } from "../prompt/trace.js";
import { readYaml } from "../yaml/read.js";
import { rewriteYaml, writeYaml } from "../yaml/write.js";
import { expandIncludes, templatesIn } from "./includes.js";
import { parameterName, settingsIn } from "./parameters.js";
import { messagesAsWritten, parseDespiteErrors, promptFrom } from "./parse.js";
import { Report } from "./report.js";

type Side = Json | undefined;

/** Writes one canonical field into the file's data, in the file's own spelling. */
type Writer = (file: JsonObject, old: Side, now: Side) => void;

const WRITERS: Record<string, Writer> = {
  messages: writeMessages,
  responseFormat: writeResponseFormat,
  tools: (file, old, now) =>
    writeSetting(file, "tools", ["tools"], (written) => carried(written, old, now, "schemaHolder")),
  modelParameters(file, old, now) {
    const spelledOut = file.modelParameters === undefined && "temperature" in file;
    for (const name of keysOf(...[old, now].filter(isObject))) {
      const home = spelledOut && name === "max_tokens" ? [name] : ["modelParameters", name];
      if (!same(childOf(old, name), childOf(now, name)))
        writeSetting(file, name, home, () => childOf(now, name));
    }
  },
};

/**
 * Sets top-level fields in a prompt file's text, and leaves all else as it was typed. `null` removes a field,
 * `modelParameters` merges key by key, and `prompt` sets the leading system message. Without `inputs`, they
 * follow the new text. Throws an `InvalidError` if the text cannot be read, or the result is not a valid prompt.
 * Includes stay as written, also where a text comes back just as they expand it.
 */
export function editPrompt(
  text: string | undefined,
  fields: JsonObject,
  label = "prompt",
  fragments?: Fragments,
): string {
  if (!text?.trim()) {
    const data = withEdit({}, fields);
    const whole = canonical(data, label, fragments);
    return writeYaml(
      withoutAbsent({ ...whole, messages: messagesAsWritten(data), inputs: declarations(whole, []) }),
    );
  }
  const { file, current } = opened(text, label, fragments);
  const declared = new Set(listIn(file.inputs).map((input) => childOf(input, "identifier")));
  const given = withEdit({ ...current, inputs: ownDeclarations(file, current) }, fields);
  const data = fragments ? withIncludesOf(file, given, fragments) : given;
  const whole = canonical(data, label, fragments);
  const wanted = { ...whole, messages: messagesAsWritten(data) };
  if (same(current, wanted, "prompt")) return text;

  for (const key of keysOf(current, wanted)) {
    const [old, now, place] = [ownValue(current, key), ownValue(wanted, key), placeOf("prompt", key)];
    if (key === "inputs" || same(old, now, place)) continue;
    const write = ownValue(WRITERS, key);
    if (write) write(file, old, now);
    else setAt(file, [key], carried(ownValue(file, key), old, now, place));
  }
  if ("inputs" in fields) writeInputs(file, whole, [...declared]);
  return rewriteYaml(text, file);
}

/** A file's fields as `editPrompt` takes them: canonical, but with includes as written and only the inputs that it declares. */
export function editableFields(text: string, fragments?: Fragments): JsonObject {
  const { file, current } = opened(text, "prompt", fragments);
  return { ...current, inputs: ownDeclarations(file, current) };
}

function opened(text: string, label: string, fragments?: Fragments): Record<"file" | "current", JsonObject> {
  const { prompt } = parseDespiteErrors(text, label, fragments);
  const yaml = readYaml(text, label);
  const file = yaml.value as JsonObject;
  return { file, current: { ...asJson(prompt), messages: messagesAsWritten(file, yaml) } };
}

function canonical(data: Json, label = "prompt", fragments?: Fragments): JsonObject {
  return asJson(promptFrom(data, label, fragments).prompt);
}

/** A program reads a prompt whole, so it sends back whole the texts that it has not changed. */
function withIncludesOf(file: JsonObject, data: JsonObject, fragments: Fragments): Json {
  const including = expandIncludes(file, fragments, new Report(""));
  const restored = templatesIn(data).flatMap(({ text, path }) => {
    const written = including.find((one) => one.text === text)?.written;
    return written === undefined ? [] : { text: written, path };
  });
  return withTexts(data, restored);
}

/** The inputs that the file declares, with no more than it says of them. */
function ownDeclarations(file: JsonObject, current: JsonObject): Json[] {
  const read = new Map(listIn(current.inputs).map((input) => [childOf(input, "identifier"), input]));
  return listIn(file.inputs)
    .filter(isObject)
    .map((input) => {
      const asRead = childOf(read.get(input.identifier), "default");
      return withoutAbsent({ ...input, default: asRead ?? input.default });
    });
}

/** The fields that an edit asks for, before they are checked. */
export function withEdit(
  current: JsonObject,
  { prompt, modelParameters, ...fields }: JsonObject,
): JsonObject {
  const data = { ...current, ...withoutAbsent(fields) };
  if (isObject(modelParameters)) {
    const renamed = Object.entries(withoutAbsent(modelParameters)).map(([key, value]) => [
      parameterName(key),
      value,
    ]);
    data.modelParameters = {
      ...(isObject(current.modelParameters) && current.modelParameters),
      ...Object.fromEntries(renamed),
    };
  } else if (modelParameters !== undefined) {
    data.modelParameters = modelParameters;
  }
  if (prompt === undefined) return data;
  const [first, ...rest] = listIn(data.messages);
  const system = isObject(first) && first.role === "system" ? first : undefined;
  const others = system ? rest : listIn(data.messages);
  return {
    ...data,
    messages: prompt === null ? others : [{ ...system, role: "system", content: prompt }, ...others],
  };
}

/** `now`, but with the file's own spelling of each part that has not changed. */
function carried(written: Side, old: Side, now: Side, place: Place): Side {
  if (written !== undefined && same(old, now, place)) return written;
  if (Array.isArray(written) && Array.isArray(old) && Array.isArray(now) && written.length === old.length) {
    return trace(old, now).map((from = -1, to) => carried(written[from], old[from], now[to], place) ?? null);
  }
  const spelledAlike = isObject(written) && isObject(old) && keysOf(old).every((key) => key in written);
  if (!spelledAlike || !isObject(now)) return now;
  return mapValues(
    now,
    (value, key) => carried(ownValue(written, key), ownValue(old, key), value, placeOf(place, key)) ?? null,
  );
}

/** Sets a top-level field or a model parameter, or removes it. */
function setAt(file: JsonObject, [field = "", key]: Path, value: Side): void {
  if (key !== undefined) {
    const parent = file[field];
    const fields = withoutAbsent({ ...(isObject(parent) && parent), [key]: value });
    setAt(file, [field], isEmpty(fields) ? undefined : fields);
  } else if (value === undefined) {
    delete file[field];
  } else {
    file[field] = value;
  }
}

/** Writes to the spelling that counts, or to `home` if the file has none. Others go, lest they contradict it. */
function writeSetting(file: JsonObject, name: string, home: Path, valueFor: (written: Side) => Side): void {
  const paths = settingsIn(file).flatMap((setting) => (setting.name === name ? [setting.path] : []));
  const path = paths.pop() ?? home;
  setAt(file, path, valueFor(valueAt(file, path)));
  for (const other of paths) setAt(file, other, undefined);
}

function writeMessages(file: JsonObject, old: Side, now: Side): void {
  const [written, before, after] = [listIn(file.messages), listIn(old), listIn(now)];
  const onlyInPrompt = written.length < before.length;
  const content = childOf(after[0], "content");
  const systemMessages = after.filter((message) => childOf(message, "role") === "system");
  const fitsPrompt =
    typeof content === "string" && content !== "" && same(after[0], { role: "system", content });
  const keepsPrompt = !isEmpty(file.prompt) && fitsPrompt && (!onlyInPrompt || systemMessages.length === 1);
  if (!isEmpty(file.prompt)) setAt(file, ["prompt"], keepsPrompt ? content : undefined);
  const listed = keepsPrompt && onlyInPrompt ? after.slice(1) : after;
  const messages = carried(written, onlyInPrompt ? before.slice(1) : before, listed, "data");
  setAt(file, ["messages"], isEmpty(messages) ? undefined : messages);
}

function writeResponseFormat(file: JsonObject, old: Side, now: Side): void {
  const [oldSchema, schema] = [childOf(old, "json_schema"), childOf(now, "json_schema")];
  const beside = isEmpty(file.jsonSchema) ? undefined : file.jsonSchema;
  if (beside !== undefined && schema !== undefined) {
    file.jsonSchema =
      typeof beside === "string"
        ? JSON.stringify(schema, null, 2) + (beside.endsWith("\n") ? "\n" : "")
        : (carried(beside, oldSchema, schema, "schemaHolder") ?? null);
    writeSetting(file, "response_format", ["responseFormat"], (written) => written && "json_schema");
    return;
  }
  if (beside !== undefined) delete file.jsonSchema;
  writeSetting(file, "response_format", ["responseFormat"], (written) => {
    const isWord = typeof written === "string" && isObject(now) && keysOf(now).length === 1;
    return isWord ? now.type : carried(written, old, now, "schemaHolder");
  });
}

function writeInputs(file: JsonObject, wanted: JsonObject, declared: Side[]): void {
  const written = new Map(listIn(file.inputs).map((input) => [childOf(input, "identifier"), input]));
  const asked = new Map(listIn(wanted.inputs).map((input) => [childOf(input, "identifier"), input]));
  const stillHolds = (input: Json): boolean => {
    const name = childOf(input, "identifier");
    try {
      return same(impliedInputs(wanted, [input]).get(name), asked.get(name));
    } catch (error) {
      // The old default may lack a field that the text needs.
      if (error instanceof InvalidError) return false;
      throw error;
    }
  };
  const inputs = declarations(wanted, declared)?.map((input) => {
    const asWritten = written.get(childOf(input, "identifier"));
    return asWritten !== undefined && stillHolds(asWritten) ? asWritten : input;
  });
  if (inputs !== undefined || written.size > 0) setAt(file, ["inputs"], inputs);
}

function impliedInputs(prompt: JsonObject, inputs: Json[]): Map<Side, Json> {
  return new Map(
    listIn(canonical({ ...prompt, inputs }).inputs).map((input) => [childOf(input, "identifier"), input]),
  );
}

/** What a file must say of its inputs beyond its text. Those in `declared` stay listed, in that order. */
function declarations(wanted: JsonObject, declared: Side[]): Json[] | undefined {
  const implied = impliedInputs(wanted, []);
  const rank = ({ identifier }: JsonObject): number =>
    declared.includes(identifier) ? declared.indexOf(identifier) : declared.length;
  const inputs = listIn(wanted.inputs)
    .filter(isObject)
    .filter((input) => declared.includes(input.identifier) || !same(input, implied.get(input.identifier)))
    .sort((a, b) => rank(a) - rank(b))
    .map(({ optional, fields, lookups: _, ...rest }) => {
      const fromText = implied.get(rest.identifier);
      const saysOptional = rest.default === undefined && optional !== childOf(fromText, "optional");
      const saysFields = !same(fields, childOf(fromText, "fields"));
      return inOrder(
        withoutAbsent({
          ...rest,
          optional: saysOptional ? optional : undefined,
          fields: saysFields ? fields : undefined,
        }),
        "data",
      );
    });
  return inputs.length > 0 ? inputs : undefined;
}
