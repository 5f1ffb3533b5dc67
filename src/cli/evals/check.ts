import { listOf } from "../../base/text.js";
import { counted } from "../../core/report/amounts.js";
import { evaluationOf } from "../../core/report/evaluation.js";
import { evaluateChanged } from "../../operations/evals/changed.js";
import { wrapText } from "../diff/wrap.js";
import type { Session, View } from "../terminal/session.js";
import { markdownReport, namesText, quoted } from "./markdown.js";
import { nextCommand } from "./next-command.js";
import { withProgress } from "./progress.js";
import { amountsIn, exitCodeOf } from "./running.js";
import { terminalReport, usableWidth } from "./terminal.js";

type Changed = Awaited<ReturnType<typeof evaluateChanged>>;

const MOST_SUITES = 30;

/** The evals' part of `check`, in each of its forms. */
export interface CheckedEvals {
  exitCode: number;
  json: object;
  markdown(room: number): string;
  terminal(view: View): string;
}

export async function checkEvals(
  session: Session,
  flags: Parameters<typeof amountsIn>[0],
): Promise<CheckedEvals> {
  const repo = await session.repo();
  const changed = await withProgress(session, (watching) =>
    evaluateChanged(repo, { ...amountsIn(flags), ...watching }),
  );
  const { report, withoutSuite, suites } = changed;
  return {
    exitCode: report ? exitCodeOf(report) : 0,
    json: { ...(report ? evaluationOf(report) : NOTHING_RAN), withoutSuite, suites },
    markdown: (room) => markdownReport(report, { notes: notesOn(changed, quoted, namesText), room }),
    terminal(view) {
      const notes = notesOn(changed, (name) => name, listOf).flatMap((note) =>
        wrapText(note, usableWidth(view)),
      );
      return `\n${[...notes, ...(report ? [terminalReport(report, view, { next: nextCommand(report, ["check", "--eval"]) })] : [""])].join("\n")}`;
    },
  };
}

const NOTHING_RAN = { ok: true, calls: 0, cached: 0, cost: 0, results: [] };

/** What a green run does not show: that a prompt has no suite, or that its suite asks less than it did. */
function notesOn(
  { report, withoutSuite, suites }: Changed,
  quote: (name: string) => string,
  list: (names: readonly string[]) => string,
): string[] {
  const edits = suites.flatMap(({ name, removed, altered, added, settings }) => {
    const parts = [
      removed.length > 0 && `removes ${list(removed)}`,
      altered.length > 0 && `alters ${list(altered)}`,
      settings.length > 0 && `changes ${listOf(settings)}`,
      added.length > 0 && `adds ${counted(added.length, "case")}`,
    ].filter(Boolean);
    return parts.length > 0 ? `The edit of the suite of ${quote(name)} ${parts.join("; ")}.` : [];
  });
  const untold = edits.splice(MOST_SUITES).length;
  return [
    ...edits,
    ...(untold > 0 ? [`${counted(untold, "more suite")} changed.`] : []),
    ...(withoutSuite.length > 0
      ? [`Changed, but not evaluated for lack of a suite: ${list(withoutSuite)}.`]
      : []),
    ...(report ? [] : ["No eval ran, since no prompt with a suite has changed."]),
  ];
}
