import { InvalidError, type Problem } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { asJson, isObject } from "../../base/json.js";
import type { Message, Placeholder, Prompt, ResponseFormat, Tool } from "../prompt/types.js";
import { exampleTurns } from "./demonstrations.js";
import { Image, Output } from "./output.js";
import type { Syntax } from "./scan.js";
import { readTemplate, type Template } from "./template.js";
import { type Values, valueChecker } from "./values.js";

export interface Compiled {
  messages: Message[];
  model?: string;
  parameters: JsonObject;
  tools?: Tool[];
  responseFormat?: ResponseFormat;
  warnings: Problem[];
}

type Fill<T> = (values: Values) => T;
type AddMessages = (values: Values, messages: Message[]) => void;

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

const prepared = new WeakMap<Prompt, Fill<Compiled>>();

/** Fills a prompt with values. Its templates are prepared once, so the prompt must not change afterwards. */
export function compile(prompt: Prompt, values: Values): Compiled {
  let fill = prepared.get(prompt);
  if (fill === undefined) {
    fill = prepare(prompt);
    prepared.set(prompt, fill);
  }
  return fill(values);
}

function prepare(prompt: Prompt): Fill<Compiled> {
  const check = valueChecker(prompt.inputs);
  const steps = prompt.messages.map((message) => prepareMessage(message, prompt.templateFormat ?? "liquid"));
  const examples = exampleTurns(prompt);
  if (examples.length > 0) {
    steps.splice(examplesAt(prompt), 0, (_, messages) => {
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
    for (const step of steps) step(values, compiled.messages);
    if (model !== undefined) compiled.model = model;
    if (tools) compiled.tools = tools(values) as unknown as Tool[];
    if (responseFormat) compiled.responseFormat = responseFormat(values) as ResponseFormat;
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

function prepareMessage(message: Message | Placeholder, syntax: Syntax): AddMessages {
  if (!("role" in message)) {
    const name = message.placeholder.normalize();
    return (values, messages) => {
      for (const earlier of (values[name] ?? []) as Message[]) messages.push(earlier);
    };
  }
  const { role } = message;
  const content = prepareContent(message.content, syntax);
  const others = Object.entries(message).filter(([key]) => SENT_FIELDS.has(key));
  if (others.length === 0) return (values, messages) => messages.push({ role, content: content(values) });
  const fields = Object.fromEntries(others);
  return (values, messages) => messages.push({ role, content: content(values), ...fields });
}

function prepareContent(content: Message["content"], syntax: Syntax): Fill<Message["content"]> {
  if (typeof content === "string") {
    const template = validTemplate(content, syntax);
    return (values) => render(template, values, true).content();
  }
  const parts = content.map(({ text, ...fields }): Fill<JsonObject[]> => {
    const others = prepareData(fields, syntax) as Fill<JsonObject>;
    if (typeof text !== "string") return (values) => [others(values)];
    const fill = prepareContent(text, syntax);
    return (values) => {
      const filled = fill(values);
      return typeof filled === "string" ? [{ ...others(values), text: filled }] : filled;
    };
  });
  return (values) => parts.flatMap((part) => part(values));
}

/** Fills every text within a value. As in Helicone, a text that is one typed variable becomes its value. */
function prepareData(data: Json, syntax: Syntax): Fill<Json> {
  if (Array.isArray(data)) {
    const items = data.map((item) => prepareData(item, syntax));
    return (values) => items.map((item) => item(values));
  }
  if (isObject(data)) {
    const fields = Object.entries(data).map(([key, value]) => ({ key, fill: prepareData(value, syntax) }));
    return (values) => Object.fromEntries(fields.map(({ key, fill }) => [key, fill(values)]));
  }
  if (typeof data !== "string" || !data.includes("{")) return () => data;
  const template = validTemplate(data, syntax);
  const [only, second] = template.tokens;
  if (syntax !== "helicone" || only?.kind !== "variable" || second) {
    return (values) => render(template, values, false).buffer;
  }
  return ({ [only.name]: value }) => (value instanceof Image ? value.url : (value as Json));
}

function validTemplate(text: string, syntax: Syntax): Template {
  const template = readTemplate(text, syntax);
  if (template.errors.length === 0) return template;
  throw new InvalidError(template.errors.map(({ message, hint }) => ({ message, hint })));
}

function render(template: Template, values: Values, takesImages: boolean): Output {
  const output = new Output(takesImages);
  template.render(values, output);
  return output;
}
