import { z } from "zod";
import { shortened } from "../base/json.js";
import { fenced, listOf } from "../base/text.js";
import type { EvalResult } from "../core/eval/result.js";
import type { EvalReport, Progress } from "../core/eval/run.js";
import { counted, dollars, duration } from "../core/report/amounts.js";
import { evaluationOf } from "../core/report/evaluation.js";
import { figureRows } from "../core/report/figures.js";
import { errorsOf, type Finding, findingsOf, othersOf, sample, valueText } from "../core/report/findings.js";
import { columnsOf, type Section, sectionsOf } from "../core/report/sections.js";
import { caveatFor, planOf, spendingOf, stopOf, verdictOf } from "../core/report/sentences.js";
import { findSubject } from "../operations/models/subject.js";
import { EVALUATE_SCHEMAS, RUN_SCHEMAS } from "../operations/options/eval-schemas.js";
import { type ListedRun, listRuns } from "../operations/results/list.js";
import { fetchResultsOnce } from "../store/results/fetch.js";
import { RESULTS } from "./results.js";
import { type Tool, tool } from "./tool.js";

const REFERENCE = z
  .string()
  .min(1)
  .describe(
    "A prompt's name, for its file as it is now, or a reference such as triage@1.2.0 or triage:production",
  );

/** What fits an agent's context. */
const MOST = { findings: 10, cases: 50, characters: 2000 };

export const EVALS: readonly Tool[] = [
  tool({
    name: "platform_run_prompt",
    title: "Run a prompt",
    description: "Fills a prompt, sends it to its model and gives the answer. The call costs money.",
    effect: "spends",
    result: RESULTS.run,
    schema: z.strictObject({ idOrHandle: REFERENCE, ...RUN_SCHEMAS }),
    async run(repo, { idOrHandle, ...asked }, { signal, letOthersGo }) {
      const { runReference } = await import("../operations/models/run-reference.js");
      const result = await runReference(repo, idOrHandle, { ...asked, signal, onFound: letOthersGo });
      const { name, version, model, text, toolCalls, ending, problems, cost, ms } = result;
      const lines = [
        `${name} ${version} on ${model}: ${ending}, in ${duration(ms)}${cost === null ? "" : `, for ${dollars(cost)}`}`,
        fenced("text", text),
        ...toolCalls.map((call) => `tool call: ${JSON.stringify(call)}`),
        ...problems.map(({ message }) => `problem: ${message}`),
      ];
      return { lines, data: result };
    },
  }),
  tool({
    name: "platform_evaluate_prompts",
    title: "Evaluate prompts",
    description:
      "Runs prompts' suites against their models, and gives the verdict and the cases that went wrong. After an edit, give `against` to learn whether it is better or worse. New calls cost money; answers are cached.",
    effect: "spends",
    result: RESULTS.evaluation,
    schema: z.strictObject(EVALUATE_SCHEMAS),
    async run(repo, asked, { signal, letOthersGo, onProgress }) {
      const { evaluate } = await import("../operations/evals/evaluate.js");
      const report = await evaluate(repo, {
        ...asked,
        signal,
        onProgress(progress) {
          letOthersGo();
          onProgress(progressText(progress));
        },
      });
      const { results, ...totals } = evaluationOf(report);
      const data = { ...totals, results: results.map(withFewCases), withoutSuite: report.withoutSuite };
      return { lines: reportLines(report), data };
    },
  }),
  tool({
    name: "platform_list_eval_results",
    title: "List eval results",
    description: "Lists the recorded runs of a version's suite, newest first. It calls no model.",
    effect: "reads",
    result: RESULTS.runs,
    schema: z.strictObject({
      idOrHandle: REFERENCE,
      limit: z.int().min(1).max(100).optional().describe("10 by default"),
      cases: z.boolean().optional().describe("Adds each run's cases"),
    }),
    async run(repo, { idOrHandle, ...wanted }) {
      const { name, version, resolved } = await findSubject(repo, idOrHandle);
      await fetchResultsOnce(repo);
      const runs = (await listRuns([resolved], wanted)).flatMap((one) => one.runs);
      const lines = [`${name} ${version}: ${counted(runs.length, "recorded run")}`, ...runs.map(runLine)];
      return { lines, data: { name, version, runs } };
    },
  }),
];

export function progressText({ phase, done, total, passed, failed }: Progress): string {
  return `${done} of ${total} ${phase}: ${passed} passed, ${failed} failed`;
}

function withFewCases(result: EvalResult): EvalResult {
  if (result.total <= MOST.cases) return result;
  return { ...result, cases: result.cases.filter(({ status }) => status !== "passed").slice(0, MOST.cases) };
}

function reportLines(report: EvalReport): string[] {
  const { runs, planned, withoutSuite } = report;
  const passedOver = withoutSuite.length > 0 ? [`Without a suite: ${listOf(withoutSuite)}`] : [];
  if (planned) return [planOf(report), ...passedOver];
  const verdicts = runs.map((run) => {
    const { word, rest } = verdictOf(run);
    return `${word}: ${rest}${run.notCompared ? ` It was not compared: ${run.notCompared}.` : ""}`;
  });
  return [
    ...verdicts,
    ...[stopOf(report), caveatFor(runs), spendingOf(report)].flatMap((sentence) => sentence ?? []),
    ...passedOver,
    ...report.hints.map((hint) => `hint: ${hint}`),
    ...sectionsOf(runs).flatMap((section) => sectionLines(section, report.stopped?.message)),
  ];
}

function sectionLines(section: Section, stop: string | undefined): string[] {
  const findings = findingsOf(section);
  const shown = sample(findings, MOST.findings);
  const errors = errorsOf(section, stop).slice(0, MOST.findings);
  return [
    "",
    [section.name, ...columnsOf(section).map(({ label }) => label)].join(" | "),
    ...figureRows(section).map((row) => row.join(" | ")),
    ...othersOf(section, findings).map(({ label, names }) => `${label}: ${listOf(names)}`),
    ...errors.map(({ label, names }) => `error in ${listOf(names)}: ${quoted(label)}`),
    ...shown.flatMap(findingLines),
    ...(shown.length < findings.length
      ? [`and ${counted(findings.length - shown.length, "more case")}`]
      : []),
  ];
}

function findingLines({ kind, name, values, expected, answers }: Finding): string[] {
  return [
    `${kind}: ${quoted(name)}`,
    ...Object.entries({ ...values, ...(expected !== undefined && { expected }) }).map(
      ([input, value]) => `- ${input}: ${quoted(valueText(value))}`,
    ),
    ...answers.flatMap(({ label, status, text, failedChecks }) => [
      `- ${label} ${status}${text === null ? "" : `: ${quoted(text)}`}`,
      ...failedChecks.map(({ name, reason }) => `  - ${quoted(`${name}: ${reason}`)}`),
    ]),
  ];
}

/** On one line and in quotes, so that an answer cannot pass for a line of the report. */
function quoted(text: string): string {
  return JSON.stringify(shortened(text, MOST.characters));
}

function runLine({ at, model, passed, total, against, author, isCurrentSuite }: ListedRun): string {
  const suite = isCurrentSuite ? "" : " of another suite";
  const compared = against ? `; against ${against.version}: ${against.verdict}` : "";
  return `- ${at}, by ${author.name}, on ${model}: ${passed} of ${total}${suite} passed${compared}`;
}
