import { figure } from "../../base/limits.js";
import { listOf } from "../../base/text.js";
import type { EvalReport, PlannedRun } from "../../core/eval/run.js";
import { counted } from "../../core/report/amounts.js";
import { figureRows } from "../../core/report/figures.js";
import {
  byCheck,
  errorsOf,
  type Finding,
  findingsOf,
  type Listed,
  othersOf,
  sample,
} from "../../core/report/findings.js";
import { columnsOf, type Section, sectionsOf } from "../../core/report/sections.js";
import { caveatFor, planOf, spendingOf, stopOf, verdictOf } from "../../core/report/sentences.js";
import { oneLine, wrapText } from "../diff/wrap.js";
import { withoutWorkflowCommands } from "../terminal/annotations.js";
import { shortened, table } from "../terminal/layout.js";
import type { View } from "../terminal/session.js";
import { widthOf } from "../terminal/width.js";
import { type CaseView, caseLines, paintedRows, plain } from "./case-lines.js";

/** For each prompt, so that its cases and figures fit on a screen or two. */
const MOST_CASES = 5;
const MOST_CAUSES = 5;
const MOST_NAMES = 6;

const KIND_WORDS: Record<Finding["kind"], string> = {
  broke: "broke",
  lost: "failed but not every time",
  differs: "passed on some sides only",
  failed: "failed",
};

/** The cases that went wrong, then the figures, and last what matters most: the verdict and the next command. */
export function terminalReport(report: EvalReport, given: View, { all = false, next = "" } = {}): string {
  const width = usableWidth(given);
  const view = { chalk: given.chalk, width, isWhole: all };
  const blocks = report.planned
    ? [
        plannedLines(report.planned, view),
        [...withoutSuite(report, view), ...wrapText(planOf(report), width)],
      ]
    : [
        ...sectionsOf(report.runs).flatMap((section) => sectionBlocks(section, report, view)),
        report.hints.flatMap((hint) => hint.split("\n")).flatMap((hint) => wrapText(`hint: ${hint}`, width)),
        notes(report, view),
        [
          ...verdicts(report, view),
          ...(next ? [`${view.chalk.dim("Next:")} ${view.chalk.cyan(oneLine(next))}`] : []),
        ],
      ];
  const text = blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n");
  return withoutWorkflowCommands(`${text}\n`);
}

/** Longer lines are hard to read, however wide the terminal. */
export function usableWidth({ width }: View): number {
  return Number.isFinite(width) ? Math.min(Math.max(width, 40), 120) : 100;
}

function sectionBlocks(section: Section, { stopped }: EvalReport, view: CaseView): string[][] {
  const { chalk, isWhole } = view;
  const findings = findingsOf(section);
  // Hiding one or two would save no room.
  const shown = isWhole || findings.length <= MOST_CASES + 1 ? findings : sample(findings, MOST_CASES);
  const checks = byCheck(findings).map(({ label, names }) => [
    figure(names.length),
    cut(label, view.width - 12),
  ]);
  const rest = [
    `… and ${figure(findings.length - shown.length)} more; ${chalk.cyan("--all")} shows them.`,
    ...wrapText(`In all, ${kindsText(findings)}. By the check that failed:`, view.width),
    ...shortened(table(checks), MOST_CAUSES).map((line) => `  ${line}`),
  ];
  const errors = errorsOf(section, stopped?.message).map((cause) => errorLines(cause, view));
  const untold = isWhole ? 0 : errors.splice(MOST_CAUSES).length;
  return [
    titleLines(section, view),
    ...shown.map((finding) => caseLines(finding, view)),
    shown.length < findings.length ? rest : [],
    [...errors.flat(), ...(untold > 0 ? [`… and ${counted(untold, "other cause")} of errors`] : [])],
    othersOf(section, findings).flatMap((listed) => listLines(listed, view)),
    ...figureTables(section, view),
  ];
}

function kindsText(findings: readonly Finding[]): string {
  const kinds = [...new Set(findings.map(({ kind }) => kind))];
  return listOf(
    kinds.map((kind) => `${figure(findings.filter((one) => one.kind === kind).length)} ${KIND_WORDS[kind]}`),
  );
}

function titleLines(section: Section, { chalk, width }: View): string[] {
  const { name, baseline, sides } = section;
  const versions = listOf([...new Set(sides.map(({ run }) => run.version))]);
  const models = listOf([...new Set(columnsOf(section).map(({ run }) => run.model))]);
  const hosts = listOf([...new Set(columnsOf(section).map(({ run }) => run.host))]);
  const isRecorded = sides.some(({ run }) => run.against?.isRecorded);
  const against = baseline ? ` against ${baseline.run.version}${isRecorded ? " (as recorded)" : ""}` : "";
  const facts = `${counted(sides[0]?.run.total ?? 0, "case")} · ${models} · ${hosts}`;
  return [
    `${chalk.bold(oneLine(name))}  ${versions}${against}`,
    ...wrapText(facts, width).map((row) => chalk.dim(row)),
  ];
}

function errorLines({ label, names }: Listed, view: CaseView): string[] {
  const most = view.isWhole ? Number.POSITIVE_INFINITY : 4;
  const cause = paintedRows(plain(label), { ...view, width: view.width - 2 }, most);
  return [...listLines({ label: "error", names }, view), ...cause.map((row) => `  ${row}`)];
}

function listLines({ label, names }: Listed, { chalk, width, isWhole }: CaseView): string[] {
  const tint = label.startsWith("fixed") ? chalk.green : chalk.yellow;
  const named = isWhole
    ? listOf(names, names.length)
    : listOf(
        names.map((name) => cut(name, 40)),
        MOST_NAMES,
      );
  const lead = `${oneLine(label)} (${figure(names.length)}):`;
  return wrapText(`${lead} ${named}`, width - 2).map((row, index) =>
    index > 0 ? `  ${row}` : tint(row.slice(0, lead.length)) + row.slice(lead.length),
  );
}

/** As many columns side by side as fit, and the rest in further tables. */
function figureTables(section: Section, { chalk, width }: View): string[][] {
  const columns = columnsOf(section);
  const hasModels = new Set(columns.map(({ run }) => run.model)).size > 1;
  const rows = [
    ["", ...columns.map(({ run }) => chalk.bold(run.version))],
    ...(hasModels ? [["model", ...columns.map(({ run }) => cut(run.model, width - 16))]] : []),
    ...figureRows(section),
  ];
  const tableOf = (from: number, to: number): string[] =>
    table(
      rows.map(([label = "", ...cells]) => [
        `${chalk.dim(label)} `,
        ...cells.slice(from, to).map((cell) => `${cell} `),
      ]),
    );
  const tables: string[][] = [];
  for (let from = 0, to = 1; from < columns.length; to++) {
    if (to < columns.length && tableOf(from, to + 1).every((line) => widthOf(line) <= width)) continue;
    tables.push(tableOf(from, to));
    from = to;
  }
  return tables;
}

function notes(report: EvalReport, view: View): string[] {
  const { chalk, width } = view;
  const uncompared = report.runs.flatMap(({ name, notCompared }) =>
    notCompared ? `${name} is judged by its pass rate alone: ${notCompared}.` : [],
  );
  const sentences = [...new Set(uncompared), caveatFor(report.runs), spendingOf(report)];
  const rows = sentences.flatMap((sentence) => (sentence ? wrapText(sentence, width) : []));
  return [...withoutSuite(report, view), ...rows].map((row) => chalk.dim(row));
}

function withoutSuite({ withoutSuite: names }: EvalReport, { width }: View): string[] {
  return names.length > 0 ? wrapText(`Not evaluated, for lack of a suite: ${listOf(names)}.`, width) : [];
}

function verdicts(report: EvalReport, { chalk, width }: View): string[] {
  const tints = { passed: chalk.green, incomplete: chalk.yellow, failed: chalk.red };
  const worstLast = Object.keys(tints).flatMap((wanted) =>
    report.runs.filter(({ outcome }) => outcome === wanted),
  );
  const stop = stopOf(report);
  return [
    ...worstLast.flatMap((run) => {
      const { word, rest } = verdictOf(run);
      return wrapText(`${word}: ${rest}`, width - 2).map((row, index) =>
        index > 0 ? `  ${row}` : tints[run.outcome].bold(`${word}:`) + row.slice(word.length + 1),
      );
    }),
    ...(stop ? wrapText(stop, width) : []),
  ];
}

function plannedLines(planned: readonly PlannedRun[], { chalk }: View): string[] {
  const rows = planned.map(({ name, version, isBaseline, model, cases, calls, cached }) => [
    `${oneLine(name)} ${version}${isBaseline ? " (baseline)" : ""}`,
    oneLine(model),
    ...[cases, calls, cached].map(figure),
  ]);
  return table([["", "model", "cases", "calls", "cached"].map((head) => chalk.dim(head)), ...rows]);
}

function cut(text: string, width: number): string {
  const [first = "", more] = wrapText(text.slice(0, 4 * width), width - 1);
  return more === undefined ? first : `${first}…`;
}
