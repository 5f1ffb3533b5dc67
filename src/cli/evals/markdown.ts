import { Chalk } from "chalk";
import { figure } from "../../base/limits.js";
import { fenced, listOf } from "../../base/text.js";
import type { EvalReport } from "../../core/eval/run.js";
import { counted } from "../../core/report/amounts.js";
import { figureRows } from "../../core/report/figures.js";
import { errorsOf, findingsOf, type Listed, othersOf, sample } from "../../core/report/findings.js";
import { columnsOf, type Section, sectionsOf } from "../../core/report/sections.js";
import { caveatFor, planOf, spendingOf, stopOf, verdictOf } from "../../core/report/sentences.js";
import { code, escaped, MOST_MARKDOWN } from "../diff/markdown.js";
import { withoutWorkflowCommands } from "../terminal/annotations.js";
import { caseLines } from "./case-lines.js";

const MOST_CASES = 20;
const MOST_NAMES = 10;
/** Hosts do not wrap code blocks, and a pull request's column is about this wide. */
const VIEW = { chalk: new Chalk({ level: 0 }), width: 100, isWhole: false };
const LEFT_OUT = "The rest is too long for a comment. `prompts eval --all` shows it.";

/** Users' text stands only in code, since hosts find mentions and links in any other text, however it is escaped. */
export function quoted(text: string): string {
  return code(text.length > 200 ? `${text.slice(0, 200).replace(/[\ud800-\udbff]$/, "")}…` : text);
}

export function namesText(names: readonly string[]): string {
  return listOf(
    names.map((name, index) => (index < MOST_NAMES ? quoted(name) : name)),
    MOST_NAMES,
  );
}

/** The verdicts come first, the worst on top, and what does not fit in `room` is left off the end. */
export function markdownReport(
  report: EvalReport | null,
  { notes = [] as string[], room = MOST_MARKDOWN } = {},
): string {
  const blocks = report ? summary(report, notes) : [...notes];
  const sections = sectionsOf(worstFirst(report));
  const share = (room - blocks.join("\n\n").length) / sections.length - LEFT_OUT.length;
  for (const section of sections) blocks.push(...sectionBlocks(section, report?.stopped?.message, share));

  const kept = ["## Evals"];
  let left = room - LEFT_OUT.length - 20;
  for (const block of blocks.filter(Boolean)) {
    left -= block.length + 2;
    kept.push(left < 0 ? LEFT_OUT : block);
    if (left < 0) break;
  }
  return withoutWorkflowCommands(`${kept.join("\n\n")}\n`);
}

function worstFirst(report: EvalReport | null): EvalReport["runs"] {
  const runs = report?.runs ?? [];
  return ["failed", "incomplete", "passed"].flatMap((wanted) =>
    runs.filter(({ outcome }) => outcome === wanted),
  );
}

function summary(report: EvalReport, notes: readonly string[]): string[] {
  const { runs, planned, withoutSuite } = report;
  const passedOver =
    withoutSuite.length > 0 ? `Not evaluated, for lack of a suite: ${namesText(withoutSuite)}.` : "";
  if (planned) return [planOf(report), ...notes, passedOver];
  const verdicts = worstFirst(report).map((run) => {
    const { word, rest } = verdictOf(run, quoted);
    return `**${word}:** ${rest}${run.notCompared ? ` It was not compared: ${quoted(run.notCompared)}.` : ""}`;
  });
  const footnote = [caveatFor(runs), spendingOf(report), stopOf(report)].filter(Boolean).join(" ");
  return [...verdicts, ...notes, passedOver, escaped(footnote)];
}

function sectionBlocks(section: Section, stop: string | undefined, room: number): string[] {
  const findings = findingsOf(section);
  const errors = errorsOf(section, stop).slice(0, 5);
  const lists = [
    ...errors.map(({ label, names }) => `${item({ label: "error", names })}: ${quoted(label)}`),
    ...othersOf(section, findings).map(item),
  ];
  const blocks = [`### ${quoted(section.name)}`, figureTable(section), lists.join("\n")];
  if (findings.length === 0) return blocks;

  let left = room - blocks.join("\n\n").length - 200;
  const cases = sample(findings, MOST_CASES)
    .map((finding) => fenced("text", caseLines(finding, VIEW).join("\n")))
    .filter((block) => {
      left -= block.length + 2;
      return left >= 0;
    });
  const share = cases.length < findings.length ? `${figure(cases.length)} of the ` : "The ";
  const isOpen = section.sides.some(({ run }) => run.outcome === "failed");
  const title = `<summary>${share}${counted(findings.length, "case")} that went wrong</summary>`;
  return [...blocks, [`<details${isOpen ? " open" : ""}>${title}`, ...cases, "</details>"].join("\n\n")];
}

function item({ label, names }: Listed): string {
  return `- ${/ in /.test(label) ? quoted(label) : label} (${figure(names.length)}): ${namesText(names)}`;
}

function figureTable(section: Section): string {
  const columns = columnsOf(section);
  const rows = [
    ["", ...columns.map(({ run }) => run.version)],
    ["---", ...columns.map(() => "---")],
    ["model", ...columns.map(({ run }) => quoted(run.model))],
    ...figureRows(section).map((row) => row.map(escaped)),
  ];
  return rows.map((row) => `| ${row.join(" | ")} |`).join("\n");
}
