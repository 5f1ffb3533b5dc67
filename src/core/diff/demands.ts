import { asJson, isObject } from "../../base/json.js";
import { byText } from "../../base/text.js";
import { same } from "../prompt/canonical-json.js";
import type { Prompt } from "../prompt/types.js";
import type { Demand } from "../template/flow.js";
import { rendererOf } from "../template/renderer.js";
import { demandsInLiquid } from "../template/walk.js";
import type { Change } from "../version/bump.js";
import { whole } from "./rules.js";

/** A text that starts or stops failing on some of an input's values takes other values, though no stored field says so. */
export function changedDemands(before: Prompt, after: Prompt): Change[] {
  if (before.templateFormat === after.templateFormat && same(asJson(before).messages, asJson(after).messages))
    return [];
  const [old, now] = [demandsOf(before), demandsOf(after)];
  if (old.length + now.length === 0) return [];
  const known = new Set(before.inputs.map(({ identifier }) => identifier));
  return after.inputs
    .filter(({ identifier }) => known.has(identifier))
    .flatMap(({ identifier }) =>
      whole("major")(`inputs.${identifier}.demands`, listFor(identifier, old), listFor(identifier, now)),
    );
}

function demandsOf({ messages, templateFormat }: Prompt): Demand[] {
  const contents = templateFormat ? [] : messages.map((one) => ("content" in one ? one.content : null));
  return textsIn(contents).flatMap((text) => {
    const { liquid } = rendererOf(text, "liquid");
    return liquid ? demandsInLiquid(liquid) : [];
  });
}

function textsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return Array.isArray(value) || isObject(value) ? Object.values(value).flatMap(textsIn) : [];
}

function listFor(input: string, demands: Demand[]): string[] {
  return [...new Set(demands.filter(({ name }) => name === input).map(({ text }) => text))].sort(byText);
}
