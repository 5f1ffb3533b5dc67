import type { Problem } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { childOf, isEmpty, isObject, valueAt, withoutAbsent } from "../../base/json.js";
import { byText } from "../../base/text.js";
import { isParameter, parameterName } from "../../core/parse/parameters.js";
import { promptFrom } from "../../core/parse/parse.js";
import { same } from "../../core/prompt/canonical-json.js";
import type { Prompt } from "../../core/prompt/types.js";
import { declaration, impliedInputs, keepingTypes, onlyChanges, requireList } from "../translate/changes.js";
import { inputOf } from "../translate/dialect.js";
import { mergeMessages, withoutRun } from "../translate/merge-messages.js";
import { addOnce, type Inward, type Language, Notes } from "../translate/translation.js";
import { given, type Turn } from "../translate/turns.js";
import { langWatchDialect } from "./dialect.js";
import { fillsPlaceholder, langWatchContent, langWatchTurns, langWatchType, NO_MODEL } from "./outward.js";
import { withoutPythonAids } from "./python.js";

/** What LangWatch's CLI and server fill in for a prompt that says nothing. */
const DUMMY_INPUT = { identifier: "input", type: "str" };
const DUMMY_OUTPUT = { identifier: "output", type: "str" };

/** Reads the body of a create or an update, a prompt object, or a stored version's `configData`. */
export function fromLangWatch(body: JsonObject, current?: Prompt, language?: Language): Inward {
  const warnings: Problem[] = [];
  const sent = current ? langWatchContent(current) : {};
  const changed = (key: string, value = body[key]): Json | undefined =>
    same(value, sent[key]) ? undefined : value;
  const scope = changed("scope");
  const demonstrations = changed("demonstrations");
  const fields = onlyChanges(
    {
      scope: scope === "PROJECT" ? null : scope,
      model: body.model === NO_MODEL ? undefined : body.model,
      modelParameters: parametersIn(body),
      outputs: readOutputs(changed("outputs"), current),
      responseFormat: readResponseFormat(body.responseFormat ?? body.response_format, sent, current),
      promptingTechnique: changed("promptingTechnique"),
      parameters: body.parameters,
      ...readMessages(body, current, warnings, language),
      ...(demonstrations !== undefined && {
        demonstrations: hasRows(demonstrations) ? demonstrations : null,
      }),
    },
    current,
  );
  const inputs = readInputs(body.inputs, sent.inputs, fields, current);
  return { fields: keepingTypes(withoutAbsent({ ...fields, inputs }), current), warnings };
}

/** Reads the body of a sync. Its `inputs` and `outputs` are made up by the CLI, whatever the file says. */
export function fromLangWatchSync(configData: JsonObject, current?: Prompt, parameters?: Json): Inward {
  const { inputs: _, outputs: __, ...known } = configData;
  return fromLangWatch(isEmpty(parameters) ? known : withoutAbsent({ ...known, parameters }), current);
}

function parametersIn(body: JsonObject): JsonObject {
  const given = Object.entries(body).map(([key, value]): [string, Json] => [parameterName(key), value]);
  return Object.fromEntries(
    given.filter(([name]) => isParameter(name) && !/^(?:response_format|tools)$/.test(name)),
  );
}

const isSystem = (message: Json | undefined): boolean => childOf(message, "role") === "system";

/**
 * `prompt` is the first system message. Messages that hold none leave the prompt's own as they are, since
 * a push sends only the first, and an update may send none.
 */
function readMessages(
  body: JsonObject,
  current: Prompt | undefined,
  warnings: Problem[],
  language?: Language,
): JsonObject {
  const { prompt, messages } = body;
  if (prompt === undefined && messages == null) return {};
  const turns = current ? langWatchTurns(current, new Notes("LangWatch", language)) : [];
  const listed =
    messages == null ? given(turns).filter((one) => !isSystem(one)) : requireList(messages, "messages");
  const first = turns.find((turn) => isSystem(turn.theirs));
  const leading =
    isEmpty(prompt) && prompt !== first?.theirs?.content ? [] : [{ role: "system", content: prompt ?? "" }];
  const repeated = listed.some((one) => isSystem(one) && childOf(one, "content") === prompt);
  const echoed = first && same(leading[0], first.theirs) && !listed.some(isSystem);
  const received = repeated || echoed || prompt === undefined ? listed : [...leading, ...listed];

  const known = (turn: Turn): boolean =>
    listed.some(isSystem) || !isSystem(turn.theirs) || (turn === first && prompt !== undefined && !echoed);
  const warn = (problem: Problem): void => addOnce(warnings, problem);
  const read = ({ content, ...fields }: JsonObject): JsonObject =>
    withoutAbsent({
      ...fields,
      content:
        typeof content === "string"
          ? langWatchDialect.read(withoutPythonAids(content, current), warn, current)
          : content,
    });
  const seen = turns.map((turn) => (known(turn) ? turn : { ...turn, theirs: undefined }));
  return mergeMessages(withoutExamples(received, body, warnings), read, seen, current);
}

function hasRows(demonstrations: Json): boolean {
  const records = valueAt(demonstrations, ["inline", "records"]);
  const lists = isObject(records) ? Object.values(records) : [childOf(demonstrations, "rows")];
  return !lists.every(isEmpty);
}

/** Our own prompt objects have the demonstrations twice: as such, and as turns. */
function withoutExamples(messages: Json[], { demonstrations }: JsonObject, warnings: Problem[]): Json[] {
  if (!demonstrations || !hasRows(demonstrations)) return messages;
  const { prompt } = promptFrom({ prompt: "-", demonstrations }, "demonstrations");
  const others = withoutRun(messages, given(langWatchTurns(prompt).filter((turn) => turn.isExample)));
  if (others) return others;
  const message = "demonstrations are rendered as example turns here; LangWatch's client left them out";
  warnings.push({ field: "demonstrations", message });
  return messages;
}

function readInputs(
  received: Json | undefined,
  sent: Json | undefined,
  fields: JsonObject,
  current: Prompt | undefined,
): Json[] | undefined {
  if (received == null) return undefined;
  const list = requireList(received, "inputs");
  if (same(list, [DUMMY_INPUT]) || same(byIdentifier(list), sent)) return undefined;
  const used = new Set(impliedInputs(fields, current)?.map((input) => input.identifier));
  const declared = list.flatMap((input) => {
    if (!isObject(input) || typeof input.identifier !== "string") return [input];
    const old = current && inputOf(current, input.identifier);
    if (old) return [declaration(old, input.type === langWatchType(old.type) ? old.type : input.type)];
    // LangWatch's server lists every variable as a str, so for one in the text that says nothing.
    return same(input, DUMMY_INPUT) || (input.type === "str" && used.has(input.identifier)) ? [] : [input];
  });
  const listed = new Set(list.map((input) => childOf(input, "identifier")));
  const unlisted = current?.inputs.filter(
    (input) =>
      !listed.has(input.identifier) && (used.has(input.identifier) || fillsPlaceholder(input, current)),
  );
  const inputs = [...declared, ...(unlisted ?? []).map((input) => declaration(input))];
  const before = (current?.inputs ?? []).map((input) => declaration(input));
  return same(byIdentifier(inputs), before) ? undefined : inputs;
}

function byIdentifier(items: Json[]): Json[] {
  return items.toSorted((a, b) => byText(String(childOf(a, "identifier")), String(childOf(b, "identifier"))));
}

function readOutputs(received: Json | undefined, current: Prompt | undefined): Json | undefined {
  if (received == null || same(received, [DUMMY_OUTPUT])) return undefined;
  return requireList(received, "outputs").map((output) => {
    const old = current?.outputs?.find(({ identifier }) => identifier === childOf(output, "identifier"));
    return isObject(output) ? withoutAbsent({ description: old?.description, ...output }) : output;
  });
}

/** Keeps `strict` and `description`, which the clients drop. */
function readResponseFormat(
  received: Json | undefined,
  sent: JsonObject,
  current: Prompt | undefined,
): Json | undefined {
  if (received === null) return undefined;
  const inner = childOf(received, "json_schema") ?? received;
  if (!isObject(inner) || inner.schema === undefined) return received;
  const { type: _, ...stated } = inner;
  const was = childOf(sent.responseFormat, "json_schema");
  if (isObject(was) && same({ ...was, ...stated }, was, "schemaHolder")) return undefined;
  const old = current?.responseFormat?.type === "json_schema" ? current.responseFormat.json_schema : {};
  return { type: "json_schema", json_schema: { ...old, ...stated } };
}
