import { asJson, keysOf, ownValue } from "../../base/json.js";
import { inOrder } from "../prompt/canonical-json.js";
import { FIELDS, type Field, type FieldComparedByPart } from "../prompt/fields.js";
import type { Prompt } from "../prompt/types.js";
import type { Change } from "../version/bump.js";
import { appParameters } from "./app-parameters.js";
import { whatBreaks } from "./consequences.js";
import { changedDemands } from "./demands.js";
import { inputs } from "./inputs.js";
import { modelParameters } from "./model-parameters.js";
import { providerChange } from "./provider-change.js";
import { aligned, byField, byName, differ, identifierOf, majorIfRemoved, type Rule, whole } from "./rules.js";
import { schema } from "./schemas.js";
import { templateFormat } from "./template-format.js";
import { tools } from "./tools.js";

export type { Change } from "../version/bump.js";
export { describeChange, describeInput } from "./changes-text.js";
export { whatBreaks };

/** What a change earns in each part of the fields that the table does not give one bump. */
function rulesByPart(before: Prompt, after: Prompt): Record<FieldComparedByPart, Rule> {
  return {
    templateFormat: templateFormat(before, after),
    model: majorIfRemoved("minor"),
    modelParameters: modelParameters(after.model),
    parameters: appParameters,
    messages: aligned(byField({}, whole("patch"))),
    inputs,
    outputs: byName(identifierOf, byField({ type: whole("major"), json_schema: schema }, whole("patch"))),
    responseFormat: schema,
    tools,
    demonstrations: byField({ rows: aligned(whole("patch")) }, whole("patch")),
    metadata: byField({}, whole("patch")),
  };
}

/** The one comparison of two prompts. Empty exactly when they have the same canonical JSON. */
export function changesBetween(before: Prompt, after: Prompt): Change[] {
  const [old, now] = [inOrder(asJson(before), "prompt"), inOrder(asJson(after), "prompt")];
  const byPart = rulesByPart(before, after);
  return [...new Set([...Object.keys(FIELDS), ...keysOf(old, now)])].flatMap((key) => {
    const [a, b] = [ownValue(old, key), ownValue(now, key)];
    const changes = differ(a, b) ? ruleOfField(key, byPart)(key, a, b) : [];
    return key === "inputs" ? [...changes, ...changedDemands(before, after)] : changes;
  });
}

/** What going back from `newer` to `older` means for callers, a sentence each. A minor may add what they rely on. */
export function whatOlderLacks(newer: Prompt, older: Prompt): string[] {
  return whatBreaks(changesBetween(newer, older)).concat(providerChange(newer, older) ?? []);
}

function ruleOfField(name: string, byPart: Record<FieldComparedByPart, Rule>): Rule {
  // A key that the table lacks is kept, but has no effect.
  const bump = ownValue<Field>(FIELDS, name)?.bump ?? "patch";
  if (bump === "by part") return byPart[name as FieldComparedByPart];
  // The canonical form leaves out `kind: chat`, yet a reader expects "chat → text".
  const absent = name === "kind" ? "chat" : undefined;
  return (path, before = absent, after = absent) => whole(bump)(path, before, after);
}
