import { InvalidError, type Problem } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { asJson, isObject } from "../../base/json.js";
import type { Message, Placeholder, Prompt, ResponseFormat, Tool } from "../prompt/types.js";
import { exampleTurns } from "./demonstrations.js";
import { Budget, Image, Output, textOf, Unwritable } from "./output.js";
import { type Renderer, rendererOf } from "./renderer.js";
import type { Syntax } from "./scan.js";
import { blamed, type Values, valueChecker } from "./values.js";

export interface Compiled {
  messages: Message[];
  model?: string;
  parameters: JsonObject;
  tools?: Tool[];
  responseFormat?: ResponseFormat;
  warnings: Problem[];
}

type Fill<T> = (values: Values, budget: Budget) => T;
type AddMessages = (values: Values, budget: Budget, messages: Message[]) => void;

/** What a provider takes beside role and content. Unknown fields of a message are never sent. */
export const SENT_FIELDS = new Set([
  "name",
  "tool_calls",
  "tool_call_id",
  "function_call",
  "refusal",
  "audio",
  "cache_control",
]);

const prepared = new WeakMap<Prompt, (given: Values) => Compiled>();

/** Fills a prompt with values. Its templates are prepared once, so the prompt must not change afterwards. */
export function compile(prompt: Prompt, values: Values): Compiled {
  let fill = prepared.get(prompt);
  if (fill === undefined) {
    fill = prepare(prompt);
    prepared.set(prompt, fill);
  }
  return fill(values);
}

function prepare(prompt: Prompt): (given: Values) => Compiled {
  const check = valueChecker(prompt.inputs);
  const placed = new Set<string>();
  const steps = prompt.messages.map((message) =>
    "role" in message
      ? prepareMessage(message, prompt.templateFormat ?? "liquid")
      : preparePlaceholder(message.placeholder.normalize(), placed),
  );
  const examples = exampleTurns(prompt);
  if (examples.length > 0) {
    steps.splice(examplesAt(prompt), 0, (_values, _budget, messages) => {
      for (const example of examples) messages.push({ ...example });
    });
  }
  const syntax = prompt.templateFormat ? "none" : "helicone";
  const tools = prompt.tools && prepareData(prompt.tools.map(asJson), syntax);
  const responseFormat = prompt.responseFormat && prepareData(prompt.responseFormat, syntax);
  const { model } = prompt;
  const parameters = { ...prompt.modelParameters };

  return (given) => {
    const compiled: Compiled = { messages: [], parameters: { ...parameters }, warnings: [] };
    const values = check(given, compiled.warnings);
    const budget = new Budget();
    try {
      for (const step of steps) step(values, budget, compiled.messages);
      if (model !== undefined) compiled.model = model;
      if (tools) compiled.tools = tools(values, budget) as unknown as Tool[];
      if (responseFormat) compiled.responseFormat = responseFormat(values, budget) as ResponseFormat;
    } catch (error) {
      throw error instanceof Unwritable ? blamed(error, values) : error;
    }
    return compiled;
  };
}

/** Example turns come after the opening instructions. */
export function examplesAt({ messages }: Prompt): number {
  const opening = messages.findIndex((message) => !isInstruction(message));
  return opening < 0 ? messages.length : opening;
}

export function isInstruction(message: Message | Placeholder): boolean {
  return "role" in message && (message.role === "system" || message.role === "developer");
}

/** The caller's own messages count against the limit only where the prompt repeats them. */
function preparePlaceholder(name: string, placed: Set<string>): AddMessages {
  const isRepeat = placed.has(name);
  placed.add(name);
  return (values, budget, messages) => {
    if (isRepeat) budget.spend(textOf(values[name]).length);
    for (const earlier of (values[name] ?? []) as Message[]) messages.push(earlier);
  };
}

function prepareMessage(message: Message, syntax: Syntax): AddMessages {
  const { role } = message;
  const content = prepareContent(message.content, syntax);
  const others = Object.entries(message).filter(([key]) => SENT_FIELDS.has(key));
  if (others.length === 0)
    return (values, budget, messages) => messages.push({ role, content: content(values, budget) });
  const fields = Object.fromEntries(others);
  return (values, budget, messages) => messages.push({ role, content: content(values, budget), ...fields });
}

function prepareContent(content: Message["content"], syntax: Syntax): Fill<Message["content"]> {
  if (typeof content === "string") {
    const template = validTemplate(content, syntax);
    return (values, budget) => render(template, values, budget, true).content();
  }
  const parts = content.map(({ text, ...fields }): Fill<JsonObject[]> => {
    const others = prepareData(fields, syntax) as Fill<JsonObject>;
    if (typeof text !== "string") return (values, budget) => [others(values, budget)];
    const fill = prepareContent(text, syntax);
    return (values, budget) => {
      const filled = fill(values, budget);
      return typeof filled === "string" ? [{ ...others(values, budget), text: filled }] : filled;
    };
  });
  return (values, budget) => parts.flatMap((part) => part(values, budget));
}

/** Fills every text within a value. As in Helicone, a text that is one typed variable becomes its value. */
function prepareData(data: Json, syntax: Syntax, field?: string): Fill<Json> {
  if (Array.isArray(data)) {
    const items = data.map((item) => prepareData(item, syntax));
    return (values, budget) => items.map((item) => item(values, budget));
  }
  if (isObject(data)) {
    const fields = Object.entries(data).map(([key, value]) => ({
      key,
      fill: prepareData(value, syntax, key),
    }));
    return (values, budget) => Object.fromEntries(fields.map(({ key, fill }) => [key, fill(values, budget)]));
  }
  if (typeof data !== "string" || !data.includes("{")) return () => data;
  const template = validTemplate(data, syntax);
  const [only, second] = template.tokens;
  if (syntax !== "helicone" || only?.kind !== "variable" || second) {
    return (values, budget) => render(template, values, budget, false).buffer;
  }
  const wanted = field === "description" ? undefined : /:\s*(array|object)\s*\}\}$/.exec(data)?.[1];
  return ({ [only.name]: value }, budget) => {
    budget.spend(textOf(value).length);
    if (wanted && typeof value === "string") return dataIn(value, wanted);
    return value instanceof Image ? value.url : (value as Json);
  };
}

/** The input of `{{hc:name:array}}` is a `str`, so a flag, a form or a table's cell gives its list as JSON text. */
function dataIn(text: string, wanted: string): Json {
  try {
    const value: Json = JSON.parse(text);
    return (wanted === "array" ? Array.isArray(value) : isObject(value)) ? value : text;
  } catch {
    return text;
  }
}

function validTemplate(text: string, syntax: Syntax): Renderer {
  const template = rendererOf(text, syntax);
  if (template.errors.length === 0) return template;
  throw new InvalidError(template.errors.map(({ message, hint }) => ({ message, hint })));
}

function render(template: Renderer, values: Values, budget: Budget, takesImages: boolean): Output {
  const output = new Output(budget, takesImages);
  template.render(values, output);
  return output;
}
