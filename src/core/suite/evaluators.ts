import type { Json } from "../../base/json.js";
import { isObject, type Path, shortened, sketch } from "../../base/json.js";
import { listOf, nearest } from "../../base/text.js";
import type { Report } from "../parse/report.js";
import { columnsIn, fillColumns } from "./columns.js";
import { Fields } from "./fields.js";
import { regexOf, withoutSlashes } from "./regex.js";
import { type Check, type Evaluator, METRICS, type StringCheck } from "./suite.js";

/** What the place of an evaluator allows. */
export interface EvaluatorRules {
  judge: string | undefined;
  /** Where the suite is in the prompt's file, which has no `judge`: the file that could have one. */
  suiteFile?: string;
  /** Why no command may be written here, if none may. */
  noCommand?: { message: string; hint: string };
}

type Reader = (evaluator: Fields, rules: EvaluatorRules) => Check | undefined;

const READERS: Record<Check["kind"], Reader> = {
  string: readString,
  rubric: readRubric,
  llm: readLlm,
  uses: readUses,
  tool: readTool,
  limit: readLimit,
  command: readCommand,
};

const KINDS = Object.keys(READERS) as Check["kind"][];
const COMMON_FIELDS = ["name", "not", "output", "description"];
const STRING_TESTS = ["equals", "contains", "startsWith", "endsWith", "matches"] as const;
const EXAMPLE = "`- string: { contains: refund }`";

export function readEvaluators(
  value: Json | undefined,
  path: Path,
  report: Report,
  rules: EvaluatorRules,
): Evaluator[] {
  if (value === undefined || value === null) return [];
  if (Array.isArray(value))
    return value.flatMap((item, index) => readEvaluator(item, [...path, index], report, rules) ?? []);
  report.error(path, `${path.at(-1)} must be a list, not ${sketch(value)}`, `write each as in ${EXAMPLE}`);
  return [];
}

function readEvaluator(
  value: Json,
  path: Path,
  report: Report,
  rules: EvaluatorRules,
): Evaluator | undefined {
  const [kind, second] = KINDS.filter((one) => isObject(value) && Object.hasOwn(value, one));
  if (kind === undefined) return reportUnknown(value, path, report);
  const fields = Fields.of(value, [...KINDS, ...COMMON_FIELDS], path, report);
  if (!fields) return undefined;
  if (second)
    return fields.error(second, `one evaluator has both ${kind} and ${second}`, "start each with `- `");
  const check = READERS[kind](fields, rules);
  const [name, not, output] = [fields.text("name"), fields.flag("not"), fields.text("output")];
  if (!check) return undefined;
  const described = `${output ? `${output}: ` : ""}${not ? "not " : ""}${describe(check)}`;
  return { ...check, name: name?.trim() || described, not, ...(output && { output }) };
}

function reportUnknown(value: Json, path: Path, report: Report): undefined {
  const [key] = isObject(value) ? Object.keys(value).filter((one) => !COMMON_FIELDS.includes(one)) : [];
  const kinds = `the evaluators are ${listOf(KINDS)}, as in ${EXAMPLE}`;
  if (!isObject(value)) report.error(path, `unknown evaluator ${sketch(value)}`, kinds);
  else if (key === undefined) report.error(path, "this evaluator has nothing to check", kinds);
  else {
    // Other tools name the kind in a `type` field.
    const word = key === "type" && typeof value.type === "string" ? value.type : key;
    const [test, kind] = [nearest(word, STRING_TESTS), nearest(word, KINDS)];
    const meant = test ? `\`string: { ${test}: … }\`` : kind && `\`${kind}: …\``;
    report.error([...path, key], `unknown evaluator ${word}`, meant ? `did you mean ${meant}?` : kinds);
  }
}

function readString(evaluator: Fields): Check | undefined {
  const fields = evaluator.within("string", STRING_TESTS);
  if (!fields) return undefined;
  if (Object.keys(fields.map).length === 0)
    return evaluator.error("string", "string has nothing to check", `give it ${listOf(STRING_TESTS)}`);
  const string: StringCheck = {};
  for (const test of STRING_TESTS.filter((one) => Object.hasOwn(fields.map, one))) {
    const isEmpty = fields.get(test) === undefined || (fields.get(test) === "" && test !== "equals");
    const text = isEmpty
      ? fields.error(
          test,
          `${test} is empty, so it checks nothing`,
          "give it a text, in quotes if it has a #",
        )
      : fields.text(test);
    if (text !== undefined) string[test] = text;
  }
  const fault = string.matches && patternFault(string.matches);
  if (fault)
    fields.error("matches", `matches is not a regular expression: ${fault}`, "use JavaScript's syntax");
  const meant = string.matches && withoutSlashes(string.matches);
  if (meant)
    fields.error(
      "matches",
      "matches takes a pattern without slashes around it",
      `write ${meant}; to look for a slash there, write \\/`,
    );
  return { kind: "string", string };
}

function patternFault(pattern: string): string | undefined {
  const samples = Object.fromEntries(columnsIn(pattern).map((column) => [column, "x"]));
  try {
    regexOf(fillColumns(pattern, samples));
    return undefined;
  } catch (error) {
    return (error as Error).message.split(": ").at(-1)?.toLowerCase();
  }
}

function readRubric(evaluator: Fields, rules: EvaluatorRules): Check | undefined {
  const rubric = evaluator.requiredText("rubric", "say what a good answer is like");
  if (!rules.judge) evaluator.error("rubric", "a rubric needs a judge", judgeHint(rules));
  return rubric === undefined ? undefined : { kind: "rubric", rubric };
}

function judgeHint({ suiteFile }: EvaluatorRules): string {
  const add = "add a line such as `judge: openai/gpt-4o`";
  return suiteFile ? `move testData and evaluators to ${suiteFile}, and ${add} there` : `${add} to the suite`;
}

function readLlm(evaluator: Fields, rules: EvaluatorRules): Check | undefined {
  const fields = evaluator.within("llm", ["modelId", "prompt", "systemPrompt", "choices"]);
  if (!fields) return undefined;
  const [modelId, systemPrompt] = [fields.text("modelId"), fields.text("systemPrompt")];
  const prompt = fields.requiredText("prompt", "ask the judge about {{completion}}");
  if (!modelId && !rules.judge)
    evaluator.error("llm", "llm needs a modelId, or the suite a judge", "add `modelId: openai/gpt-4o`");
  const choices = readChoices(fields);
  if (prompt === undefined) return undefined;
  return { kind: "llm", ...(modelId && { modelId }), prompt, ...(systemPrompt && { systemPrompt }), choices };
}

function readChoices(llm: Fields): { choice: string; score: number }[] {
  const hint = "write each verdict as in `- { choice: good, score: 1 }`; a score above 0 passes";
  const written = llm.get("choices");
  if (!Array.isArray(written) || written.length === 0) {
    llm.error("choices", "llm needs a list of choices", hint);
    return [];
  }
  return written.flatMap((item, index) => {
    const fields = Fields.of(item, ["choice", "score"], [...llm.path, "choices", index], llm.report);
    if (fields && fields.get("score") === undefined) fields.error("score", "score is missing", hint);
    const [choice, score] = [fields?.requiredText("choice", hint), fields?.number("score")];
    return choice === undefined || score === undefined ? [] : { choice, score };
  });
}

function readUses(evaluator: Fields): Check | undefined {
  const known = METRICS.map((metric) => `github/${metric}`);
  const hint = `uses takes ${listOf(known)}`;
  const written = evaluator.requiredText("uses", hint);
  if (written === undefined) return undefined;
  const metric = METRICS[known.indexOf(written.trim().toLowerCase())];
  return metric ? { kind: "uses", metric } : evaluator.error("uses", `unknown evaluator ${written}`, hint);
}

function readTool(evaluator: Fields): Check | undefined {
  const hint = "write `tool: { name: search, arguments: { city: Oslo } }`";
  if (typeof evaluator.get("tool") === "string") {
    const tool = evaluator.requiredText("tool", hint);
    return tool === undefined ? undefined : { kind: "tool", tool };
  }
  const fields = evaluator.within("tool", ["name", "arguments"]);
  const [tool, given] = [fields?.requiredText("name", hint), fields?.get("arguments")];
  if (given !== undefined && !isObject(given))
    return fields?.error("arguments", `arguments must be a map, not ${sketch(given)}`, hint);
  return tool === undefined ? undefined : { kind: "tool", tool, ...(given && { arguments: given }) };
}

function readLimit(evaluator: Fields): Check | undefined {
  const fields = evaluator.within("limit", ["tokens", "cost"]);
  if (!fields) return undefined;
  if (fields.get("tokens") === undefined && fields.get("cost") === undefined)
    return evaluator.error("limit", "limit has nothing to check", "give it tokens, or a cost in US dollars");
  const tokens = fields.number("tokens", { least: 1, isWhole: true });
  const cost = fields.number("cost", { least: 0 });
  return { kind: "limit", ...(tokens !== undefined && { tokens }), ...(cost !== undefined && { cost }) };
}

function readCommand(evaluator: Fields, { noCommand }: EvaluatorRules): Check | undefined {
  if (noCommand) return evaluator.error("command", noCommand.message, noCommand.hint);
  const written = evaluator.get("command");
  const words = (Array.isArray(written) ? written : []).map((word, index) => {
    if (typeof word === "object") return undefined;
    return typeof word === "string"
      ? word
      : evaluator.report.textOf(word, [...evaluator.path, "command", index]);
  });
  const [program, ...rest] = words;
  if (program && rest.every((word) => word !== undefined))
    return { kind: "command", command: [program, ...rest] };
  const hint = "write `command: [node, check.js]`; no shell reads it";
  return evaluator.error("command", "command must be a list of a program and its arguments", hint);
}

function describe(check: Check): string {
  switch (check.kind) {
    case "string":
      return Object.entries(check.string)
        .map(([test, text]) => `${test} ${sketch(text)}`)
        .join(" and ");
    case "rubric":
      return `rubric ${sketch(check.rubric.trim(), 60)}`;
    case "llm":
      return `llm ${sketch(check.prompt.trim())}`;
    case "uses":
      return check.metric;
    case "tool":
      return `calls ${check.tool}`;
    case "limit": {
      const { tokens, cost } = check;
      const bounds = [tokens === undefined ? [] : `${tokens} tokens`, cost === undefined ? [] : `$${cost}`];
      return `below ${bounds.flat().join(" and ")}`;
    }
    case "command":
      return shortened(check.command.join(" "), 60);
  }
}
