import type { Json, JsonObject } from "../../base/json.js";
import { isObject, listIn, objectIn } from "../../base/json.js";
import { isParameter } from "../../core/parse/parameters.js";
import { standardParameters } from "../../core/provider/spellings.js";
import { readTemplate } from "../../core/template/template.js";
import { fromText } from "../plain-text.js";
import { fromDotprompt } from "./dotprompt.js";
import { settingsIn, splitFrontMatter } from "./front-matter.js";
import { languageCalled, TRANSLATORS } from "./languages.js";
import { standardRole } from "./messages.js";
import type { Language } from "./names.js";
import { statedInputs } from "./properties.js";
import { type FromFile, type Source, Texts } from "./texts.js";

/** Prompts also use `---` as a rule, so it starts front matter only if a setting follows. */
const SETTING =
  /^(?:name|title|description|model|modelParameters|config|temperature|max_?[tT]okens|inputs?|tools|allowed-tools|argument-hint|mode|agent|applyTo|tags|version|author|template_?[fF]ormat): *(?! *\{\{)/m;
const DOTPROMPT = /^(?:input|output):\n(?: .*\n)*? +schema:|\{\{\s*role "/m;
const HANDLEBARS = /\{\{~?#(?:if|unless|each|with) /;
/** A condition, a loop or an assignment, `{{ tags | join(", ") }}` or `{{ tags | length }}` */
const JINJA =
  /\{%[-+]?\s*(?:end(?:if|for)\s*[-+]?%\}|set \w+ *=)|\{\{-? *[a-z_][\w.]* *\| *(?:\w+\(|(?:length|upper|lower|title|trim|tojson)\b)/i;
/** `# system:` and `user:`, by which promptflow and others cut the rendered text into messages. */
const ROLE_LINE = /^[ \t]*#?[ \t]*(?:system|user|assistant)[ \t]*:[ \t]*$/m;
const LIQUID = /\{%-?\s*(?:assign|capture|elsif|unless|case) |\bforloop\./;

/** A text, in a known language or not, with or without front matter. */
export function fromTextFile(source: Source, given?: Language, { hasSettings = false } = {}): FromFile {
  const split = splitFrontMatter(source.text);
  const isFrontMatter = split.header && (hasSettings || SETTING.test(split.header.text));
  if (isFrontMatter && !given && DOTPROMPT.test(source.text)) return fromDotprompt(source);
  const settings = isFrontMatter ? settingsIn(split) : {};
  const gap = isFrontMatter ? (/^\n*/.exec(split.body)?.[0].length ?? 0) : 0;
  const [body, line] = isFrontMatter ? [split.body.slice(gap), split.line + gap] : [source.text, 1];

  const { role = "system", inputs, template_format, templateFormat = template_format, ...others } = settings;
  const texts = new Texts(source, statedInputs(inputs));
  const isLiquid = templateFormat === "liquid" || /\.liquid$/i.test(source.path);
  const language =
    given ??
    languageCalled(String(templateFormat)) ??
    (isLiquid ? undefined : isFrontMatter && HANDLEBARS.test(body) ? "handlebars" : guessed(body, texts));
  const content = language ? texts.translate(TRANSLATORS[language], body, line) : body;
  const [roleLine] = (language === "jinja" && ROLE_LINE.exec(body)) || [];
  if (roleLine) {
    const hint = "if such a line starts a message, give --from prompty";
    texts.warn(`the line "${roleLine.trim()}" is sent as text, within one message`, hint);
  }
  const messages = [{ role: standardRole(String(role)), content }];
  const isOurs = templateFormat === "plain" || templateFormat === "none";
  const read = texts.prompt({ ...fieldsIn(others, texts), messages, ...(isOurs && { templateFormat }) });
  return language
    ? read
    : { ...read, asTyped: true, warnings: [...read.warnings, ...fromText(body).warnings] };
}

/** A text that is sound Liquid stays so. One with Jinja's tags that is not, is Jinja. */
function guessed(text: string, texts: Texts): Language | undefined {
  if (!JINJA.test(text) || LIQUID.test(text)) return undefined;
  const { errors, warnings } = readTemplate(text, "liquid");
  if (errors.length + warnings.length > 0 || /\{%-?\s*elif /.test(text)) return "jinja";
  if (/\{%-?\s*if /.test(text))
    texts.warn(
      'this is read as Liquid, where "", 0 and an empty list are true',
      "if it is Jinja, give --from jinja",
    );
  return undefined;
}

/** What is no setting of a prompt is kept as its metadata. */
function fieldsIn(settings: JsonObject, texts: Texts): Record<string, Json | undefined> {
  const { name, title, description, model, config, modelParameters, metadata, tools, ...rest } = settings;
  const entries = Object.entries(rest);
  const isSetting = ([key]: [string, Json]): boolean =>
    isParameter(key) || /^max_?output_?tokens$/i.test(key);
  const hasDefinitions = listIn(tools).length > 0 && listIn(tools).every(isObject);
  if (tools && !hasDefinitions)
    texts.warn("the tools are only named, so they are not sent", "describe each under `tools`");
  return {
    name: name ?? title,
    description,
    model: typeof model === "string" ? model : undefined,
    modelParameters: standardParameters({
      ...objectIn(config),
      ...objectIn(modelParameters),
      ...Object.fromEntries(entries.filter(isSetting)),
    }),
    tools: hasDefinitions ? tools : undefined,
    metadata: {
      ...(name && title ? { title } : {}),
      ...(model && typeof model !== "string" ? { model } : {}),
      ...(tools && !hasDefinitions ? { tools } : {}),
      ...Object.fromEntries(entries.filter((entry) => !isSetting(entry))),
      ...objectIn(metadata),
    },
  };
}
