import type { JsonObject } from "../../base/json.js";
import { isObject, listIn, objectIn, shortened } from "../../base/json.js";
import { standardParameters } from "../../core/provider/spellings.js";
import { type Piece, templateOf } from "../translate/liquid-text.js";
import { IMPORT_AS_TYPED, type Translated, untranslatable } from "../translate/translated.js";
import { languageCalled, TRANSLATORS } from "./languages.js";
import { statedInputs } from "./properties.js";
import { type FromFile, lineOfText, linesIn, refuse, type Source, Texts } from "./texts.js";

export function isSemanticKernel(data: JsonObject): boolean {
  const hasMarks = "execution_settings" in data || "template_format" in data;
  return (
    typeof data.template === "string" &&
    !data.messages &&
    (hasMarks || listIn(data.input_variables).some(isObject))
  );
}

/** A function of Semantic Kernel in YAML, if its template is one text. */
export function fromSemanticKernel(data: JsonObject, source: Source): FromFile {
  const {
    name,
    description,
    input_variables,
    execution_settings,
    template_format = "semantic-kernel",
  } = data;
  const template = String(data.template);
  const message = /<message\s[^>]*>/.exec(template);
  if (message) {
    const line = lineOfText(source, template, linesIn(template.slice(0, message.index)) + 1);
    const hint = "write each as an item of `messages` in a prompt file";
    throw untranslatable(
      `Semantic Kernel's ${message[0]}`,
      "it finds messages in the rendered text",
      { line },
      hint,
    );
  }
  const language = languageCalled(String(template_format));
  if (!language && !/^(?:semantic-kernel|liquid)$/.test(String(template_format)))
    refuse(`Semantic Kernel's templates in ${template_format} cannot be translated`, IMPORT_AS_TYPED);
  const texts = new Texts(source, statedInputs(input_variables));
  const translator = language ? TRANSLATORS[language] : fromKernelTemplate;
  const content = template_format === "liquid" ? template : texts.translateValue(translator, template);

  const services = objectIn(execution_settings);
  const [first, second] = Object.values(services);
  const {
    model_id,
    service_id: _,
    function_choice_behavior,
    ...parameters
  } = objectIn(services.default ?? first);
  if (second || function_choice_behavior)
    texts.warn(
      "only the default model's settings are used, and no plugin is sent",
      "all are kept in `metadata`",
    );
  return texts.prompt({
    name,
    description,
    model: model_id,
    modelParameters: standardParameters(parameters),
    messages: [{ role: "user", content }],
    metadata: second || function_choice_behavior ? { execution_settings: services } : undefined,
  });
}

/** Its own language has `{{$name}}`, quoted texts, and calls of plugins. */
function fromKernelTemplate(template: string): Translated {
  let line = 1;
  const pieces = template.split(/(\{\{(?!\{).*?\}\})/s).map((piece, index): Piece => {
    const start = line;
    line += linesIn(piece);
    if (index % 2 === 0) return { text: piece };
    const [, name, , quoted] = /^\{\{\s*(?:\$([A-Za-z_]\w*)|(["'])([^"'\\]*)\2)\s*\}\}$/.exec(piece) ?? [];
    if (name !== undefined) return { code: `{{ ${name} }}` };
    if (quoted !== undefined) return { text: quoted };
    throw untranslatable(`Semantic Kernel's ${shortened(piece, 60)}`, "it calls a plugin", { line: start });
  });
  return { text: templateOf(pieces), inputs: [], fragments: new Map(), warnings: [] };
}
