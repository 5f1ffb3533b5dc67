import type { JsonObject } from "../../base/json.js";
import { asJson, ownValue, withoutAbsent } from "../../base/json.js";
import type { Prompt } from "../../core/prompt/types.js";
import { asLiquid } from "../../core/template/liquid.js";
import { type Syntax, scan } from "../../core/template/scan.js";
import {
  inputOf,
  RENDER_IT_HERE,
  refuseToken,
  refuseUnlessText,
  refuseVariablesIn,
  type Site,
  settingsSyntax,
} from "../translate/dialect.js";
import { meanTheSame } from "../translate/liquid-text.js";
import { Notes, type Outward } from "../translate/translation.js";
import { given, textMessageWriter, turnsOf } from "../translate/turns.js";

const PARAMETERS: Record<string, string> = {
  temperature: "temperature",
  top_p: "topP",
  max_tokens: "maxTokens",
  max_completion_tokens: "maxCompletionTokens",
};
const CARRIED = [
  ...["name", "description", "templateFormat", "model", "modelParameters", "messages", "inputs"],
  ...["responseFormat", "testData", "evaluators"],
];

/** The data of a GitHub Models `.prompt.yml` file. */
export function toGitHub(prompt: Prompt): Outward<JsonObject> {
  const notes = new Notes("GitHub Models");
  const messages = given(turnsOf(prompt, textMessageWriter(write), notes));
  const { name, description, model, modelParameters = {}, responseFormat, testData, evaluators } = prompt;
  notes.loseUnrendered(prompt, CARRIED);
  notes.loseOthers(modelParameters, Object.keys(PARAMETERS), "modelParameters.");
  for (const { identifier, type } of prompt.inputs)
    if (type !== "str") notes.lose(`inputs.${identifier}.type`);
  refuseVariablesIn(responseFormat, settingsSyntax(prompt), { prompt, notes, field: "responseFormat" });
  const parameters = withoutAbsent(
    Object.fromEntries(
      Object.entries(PARAMETERS).map(([ours, theirs]) => [theirs, ownValue(modelParameters, ours)]),
    ),
  );
  const readsAsPlain = ({ content }: JsonObject): boolean => {
    const { tokens, errors } = scan(String(content));
    return errors.length === 0 && meanTheSame(tokens, scan(String(content), "plain").tokens);
  };
  const schema = responseFormat?.type === "json_schema" ? asJson(responseFormat.json_schema) : undefined;
  return notes.around(
    withoutAbsent({
      name,
      description,
      // GitHub ignores this field, and with it the file still means the same to us.
      templateFormat: prompt.templateFormat ?? (messages.every(readsAsPlain) ? undefined : "plain"),
      model,
      modelParameters: Object.keys(parameters).length > 0 ? parameters : undefined,
      responseFormat: responseFormat?.type,
      jsonSchema: schema && JSON.stringify(schema, null, 2),
      messages,
      testData,
      evaluators,
    }),
  );
}

/** GitHub replaces `{{name}}`, with no spaces, and knows nothing else. */
function write(text: string, syntax: Syntax, site: Site): string {
  const { prompt, field, notes } = site;
  const pieces = scan(text, syntax).tokens.map((token) => {
    if (token.kind === "text") {
      const literal = scan(token.text, "plain").tokens.find((one) => one.kind === "variable");
      if (literal && prompt.templateFormat !== "none")
        notes.refuse(field, `${asLiquid(literal)} as text`, RENDER_IT_HERE);
      return token.text;
    }
    if (token.kind !== "variable" || token.fields.length > 0) return refuseToken(token, site);
    const input = inputOf(prompt, token.name);
    refuseUnlessText(input, site);
    if (input?.optional) notes.refuse(field, `the optional input ${token.name}`, RENDER_IT_HERE);
    return `{{${token.name}}}`;
  });
  return pieces.join("");
}
