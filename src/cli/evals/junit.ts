import { printable } from "../../base/text.js";
import type { CaseRun, Difference, EvalReport, SuiteRun } from "../../core/eval/run.js";
import { causeOf, valueText } from "../../core/report/findings.js";
import { verdictOf } from "../../core/report/sentences.js";

/** Of each text. XML readers refuse a very long one, and CI hosts a very large file. */
const MOST_CHARACTERS = 10_000;

interface TestCase {
  one: CaseRun;
  fault?: { element: "failure" | "error"; type: string; message: string };
}

/** A test suite for each run, and a test for each case. */
export function junitReport({ runs }: EvalReport): string {
  const suites = runs.map((run) => ({ run, tests: testsOf(run) }));
  const all = suites.flatMap(({ tests }) => tests);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name: "prompts eval", ...totalsOf(all) })}>`,
    ...suites.flatMap(({ run, tests }) => suiteLines(run, tests)),
    "</testsuites>\n",
  ].join("\n");
}

function testsOf({ cases, against }: SuiteRun): TestCase[] {
  const differences = new Map(against?.differences.map((one) => [one.name, one]));
  return cases.map((one, index) => ({
    one,
    fault: faultOf(one, against?.baseline.cases[index], differences.get(one.name)),
  }));
}

/** A case that could not be compared is an error even where it passed, so an incomplete run is never green. */
function faultOf(one: CaseRun, before?: CaseRun, difference?: Difference): TestCase["fault"] {
  const error = (message: string): TestCase["fault"] => ({ element: "error", type: "error", message });
  if (one.status === "error") return error(causeOf(one));
  if (before?.status === "error") return error(`the baseline has no result: ${causeOf(before)}`);
  if (difference?.change === null) return error(`it could not be asked again: ${difference.error}`);
  if (one.status === "passed") return undefined;
  const reasons = one.checks.filter(({ passed }) => !passed).map(({ name, reason }) => `${name}: ${reason}`);
  return { element: "failure", type: difference?.change ?? "failed", message: reasons.join("\n") };
}

function totalsOf(tests: readonly TestCase[]): Record<string, string | number> {
  const having = (element: string): number => tests.filter(({ fault }) => fault?.element === element).length;
  const ms = tests.reduce((sum, { one }) => sum + (one.answer?.ms ?? 0), 0);
  return { tests: tests.length, failures: having("failure"), errors: having("error"), time: seconds(ms) };
}

function suiteLines(run: SuiteRun, tests: readonly TestCase[]): string[] {
  const { version, model, against, suite } = run;
  // Hosts tell tests apart by class and name, so two runs of one prompt need two classes.
  const name = `${run.name}@${version}${run.isOwnModel ? "" : ` ${model}`}`;
  const { word, rest } = verdictOf(run);
  const properties = {
    model,
    ...(against && { against: against.baseline.version }),
    verdict: `${word}: ${rest}`,
  };
  return [
    `  <testsuite${attributes({ name, ...totalsOf(tests), file: suite.file })}>`,
    "    <properties>",
    ...Object.entries(properties).map(([name, value]) => `      <property${attributes({ name, value })}/>`),
    "    </properties>",
    ...tests.map(({ one, fault }) => {
      const start = `    <testcase${attributes({ name: one.name, classname: name, time: seconds(one.answer?.ms ?? 0) })}`;
      if (!fault) return `${start}/>`;
      const { element, type, message } = fault;
      const given = Object.entries(one.values).map(([input, value]) => `${input}: ${valueText(value)}`);
      const texts = [message, ...given, ...(one.answer ? [`answer: ${one.answer.text}`] : [])].map(xml);
      return `${start}>\n      <${element}${attributes({ type, message })}>${texts.join("\n")}</${element}>\n    </testcase>`;
    }),
    "  </testsuite>",
  ];
}

function seconds(ms: number): string {
  return (ms / 1000).toFixed(3);
}

function attributes(values: Record<string, string | number>): string {
  return Object.entries(values)
    .map(([key, value]) => ` ${key}="${xml(String(value)).replace(/[\t\n]/g, reference)}"`)
    .join("");
}

/** XML 1.0 has no way to write control characters, half a surrogate pair, U+FFFE or U+FFFF, so they are spelled out. */
function xml(text: string): string {
  return printable(text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, (unit) => `\\u${unit.charCodeAt(0).toString(16)}`)
    .replace(/[&<>"]/g, reference);
}

function reference(character: string): string {
  return `&#${character.charCodeAt(0)};`;
}
