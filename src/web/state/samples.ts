import type { Json } from "../../base/json.js";
import { childOf, isObject } from "../../base/json.js";
import type { Input, InputType } from "../../core/prompt/types.js";

const BY_TYPE: Record<InputType, (name: string) => Json> = {
  str: (name) => `<${name}>`,
  int: () => 3,
  float: () => 0.5,
  bool: () => true,
  image: () => "https://example.com/image.png",
  dict: () => ({}),
  list: (name) => [`<${name}>`],
  "list[str]": (name) => [`<${name}>`],
  "list[float]": () => [0.5],
  "list[int]": () => [3],
  "list[bool]": () => [true],
  chat_messages: () => [{ role: "user", content: "<an earlier message>" }],
};

/** A value that fits the input, with every field that the text reads from it. */
export function sampleOf({ identifier, type, fields = [], default: fallback }: Input): Json {
  if (fallback !== undefined) return fallback;
  const paths = fields.map((field) => field.replace(/\?$/, "").match(/\[\]|[^.[]+/g) ?? []);
  return paths.reduce((value, path) => withField(value, path, identifier), BY_TYPE[type](identifier));
}

/** The same as one would type it, for `valueFromText` to read. */
export function sampleText(input: Input): string {
  const value = sampleOf(input);
  return typeof value === "string" ? value : JSON.stringify(value);
}

function withField(value: Json | undefined, [step, ...rest]: string[], name: string): Json {
  if (step === undefined) return value ?? `<${name}>`;
  if (step === "[]") return [withField(childOf(value, 0), rest, name)];
  const known = isObject(value) ? value : {};
  return { ...known, [step]: withField(childOf(known, step), rest, step) };
}
