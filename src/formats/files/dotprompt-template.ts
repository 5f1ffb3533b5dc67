import type { JsonObject } from "../../base/json.js";
import { type Helpers, handlebarsParts, isPart } from "../translate/handlebars/handlebars.js";
import type { Part } from "../translate/handlebars/layout.js";
import { literalIn, named } from "../translate/handlebars/syntax.js";
import { type Site, Writer, type WriterOptions } from "../translate/handlebars/writer.js";
import { standardRole } from "./messages.js";
import type { Texts } from "./texts.js";

type Mark = { role: string } | { history: true } | { image: Part };
/** A text, or the address of an image. */
type Run = Part[] | { image: Part };

const NOT_AN_IMAGE = /audio|video|pdf/i;

/** Dotprompt finds roles in the rendered text. Here they are fixed, so no value can start a message. */
export function dotpromptMessages(
  template: string,
  line: number,
  options: WriterOptions,
  texts: Texts,
): JsonObject[] {
  const writer = new Writer({ ...options, noEscape: true });
  const images = new Set<string>();
  const turns: { role: string; runs: Run[] }[] = [{ role: "user", runs: [] }];
  for (const part of texts.placingErrors(line, () => handlebarsParts(template, writer, helpers(images)))) {
    const { runs = [] } = turns.at(-1) ?? {};
    const run = runs.at(-1);
    if (isPart(part)) Array.isArray(run) ? run.push(part) : runs.push([part]);
    else if ("image" in part.mark) runs.push(part.mark);
    else if ("role" in part.mark) turns.push({ role: part.mark.role, runs: [] });
    else turns.push({ role: "history", runs: [] }, { role: "assistant", runs: [] });
  }

  const placeholder = writer.freeName("history");
  const liquidOf = (parts: Part[]): string => texts.gather(line, () => writer.translated(parts)).text;
  const contentPart = (run: Run): JsonObject =>
    Array.isArray(run)
      ? { type: "text", text: liquidOf(run) }
      : { type: "image_url", image_url: { url: liquidOf([run.image]) } };
  const messages = turns.flatMap(({ role, runs }): JsonObject[] => {
    if (role === "history") return [{ placeholder }];
    const kept = runs.filter((run) => !Array.isArray(run) || run.some(isSubstance));
    const [only, second] = kept;
    if (only === undefined) return [];
    return [{ role, content: !Array.isArray(only) || second ? kept.map(contentPart) : liquidOf(only) }];
  });
  for (const identifier of images) texts.declare({ identifier, type: "image" });
  return messages;
}

/** Dotprompt sends no message of white space. One of nothing but comments goes with it. */
function isSubstance(part: Part): boolean {
  return "text" in part
    ? part.text.trim() !== ""
    : "code" in part || !/^\{% (?:#|comment)/.test(part.control);
}

function helpers(images: Set<string>): Helpers<Mark> {
  const inline: [string, (site: Site) => Part | { mark: Mark }][] = [
    ["role", role],
    ["history", (site) => fixed(site, { history: true })],
    ["media", (site) => media(site, images)],
    ["json", json],
    ["section", section],
  ];
  return { inline: new Map(inline), conditions: ["ifEquals", "unlessEquals"] };
}

function fixed({ writer, place }: Site, mark: Mark): { mark: Mark } {
  if (!writer.isInBlock) return { mark };
  const hint = "move it out of the block; for earlier turns, write {{history}}";
  throw writer.refusal(place, "a prompt's messages cannot depend on a condition or a loop", hint);
}

function role(site: Site): { mark: Mark } {
  const name = literalIn(site.call.params[0]);
  const role = typeof name === "string" ? standardRole(name) : "";
  if (/^(?:system|user|assistant|tool)$/.test(role)) return fixed(site, { role });
  const hint = "for earlier turns, write {{history}}";
  throw site.writer.refusal(site.place, 'a role is "system", "user" or "model", in quotes', hint);
}

function media(site: Site, images: Set<string>): Part | { mark: Mark } {
  const { writer, place, call } = site;
  const url = site.read(named(call, "url"));
  const type = literalIn(named(call, "contentType"));
  if (typeof type === "string" ? !type.startsWith("image/") : NOT_AN_IMAGE.test(url.code))
    throw writer.refusal(place, "an input can be an image, but no other medium");
  const [name, step] = url.route;
  if (name !== undefined && step === undefined && !writer.values.isUsed(url.route, "printed")) {
    images.add(name);
    return writer.output(url);
  }
  if (name !== undefined && step === undefined) images.delete(name);
  if (!writer.isInBlock) return { mark: { image: writer.print(url) } };
  const hint = "give each image an input of its own, or pass them in a message through {{history}}";
  throw writer.refusal(place, "an image in a block must be a whole input", hint);
}

function json({ writer, call, read }: Site): Part {
  const value = read(call.params[0]);
  writer.needsGuard(value);
  const indent = named(call, "indent");
  return writer.output(value, [indent ? `json: ${read(indent).code}` : "json"]);
}

function section({ writer, place }: Site): never {
  throw writer.refusal(place, "Genkit fills it in", "remove it, or put a variable there");
}
