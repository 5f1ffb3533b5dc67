import { Fragment, type JSX } from "preact";
import { useState } from "preact/hooks";
import { type Json, type JsonObject, shortened } from "../../../base/json.js";
import type { Against, CaseStatus } from "../../../core/eval/result.js";
import { valueText } from "../../../core/report/findings.js";
import { type GridCell, type GridColumn, type GridRow, gridRows } from "../../../core/results/grid.js";
import { cellIn, columnsOf } from "../../../core/suite/cells.js";
import { isExpected } from "../../../core/suite/columns.js";
import type { Detail } from "../../../server/page/shapes.js";
import { AnswerText, Structured, ToolCallView } from "../../parts/answer.js";
import { Button } from "../../parts/button.js";
import { Faults } from "../../parts/fields.js";
import { Icon, type IconName } from "../../parts/icon.js";
import { usePaged } from "../../parts/paged.js";
import type { Tone } from "../../parts/states.js";

interface GridProps {
  detail: Detail;
  /** That of the version under test comes first. */
  columns: readonly GridColumn[];
  against: string | undefined;
  comparison: Pick<Against, "broke" | "fixed" | "flaky"> | undefined;
  /** The suite's rows, where they are those that were run. */
  cases: readonly JsonObject[];
  onRun: (() => void) | undefined;
}

const STATUSES: Record<CaseStatus, { tone: Tone; icon: IconName; word: string }> = {
  passed: { tone: "good", icon: "check", word: "Passed" },
  failed: { tone: "bad", icon: "close", word: "Failed" },
  error: { tone: "warn", icon: "warning", word: "No result" },
};

const CHANGES: Partial<Record<GridRow["kind"], Tone>> = {
  broke: "bad",
  differs: "warn",
  flaky: "warn",
  fixed: "good",
};

/** Cases by versions, with what broke first. A row opens to the answers, and the first that needs a look is open. */
export function Grid({ detail, columns, against, comparison, cases, onRun }: GridProps): JSX.Element | null {
  const [tested] = columns;
  const baseline = columns.find(({ version }) => version === against);
  const rows = tested ? gridRows(tested, baseline, comparison) : [];
  const [shown, more] = usePaged(rows);
  const [toggled, setToggled] = useState(new Map<string, boolean>());
  if (!tested) return null;
  const isOpen = ({ name, kind }: GridRow): boolean =>
    toggled.get(name) ?? (name === rows[0]?.name && kind !== "passed");
  const place = (at: number): string | undefined => (at > 1 ? "further" : undefined);
  return (
    <div class="card">
      <table class="eval-grid" aria-label="Cases by versions">
        <thead>
          <tr>
            <th scope="col">Case</th>
            {columns.map(({ version, cells }, at) => (
              <th key={version} scope="col" class={place(at)}>
                {detail.placed.find((one) => one.version === version)?.tag}
                <strong>{version}</strong>
                <span class="number">
                  {[...cells.values()].filter(({ status }) => status === "passed").length} of {cells.size}
                </span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {shown.map((row) => (
            <Fragment key={row.name}>
              <tr>
                <th scope="row">
                  <button
                    type="button"
                    aria-expanded={isOpen(row)}
                    onClick={() => setToggled(new Map(toggled).set(row.name, !isOpen(row)))}
                  >
                    <span>{row.name}</span>
                    {CHANGES[row.kind] && <span class={`badge ${CHANGES[row.kind]}`}>{row.kind}</span>}
                    <span class="muted" dir="auto">
                      {glimpseOf(cases[row.at] ?? {})}
                    </span>
                  </button>
                </th>
                {columns.map(({ version, cells }, at) => (
                  <td key={version} class={place(at)}>
                    <Mark status={cells.get(row.name)?.status} />
                  </td>
                ))}
              </tr>
              {isOpen(row) && (
                <tr class="opened">
                  <td colSpan={columns.length + 1}>
                    <Answers
                      name={row.name}
                      written={cases[row.at] ?? {}}
                      sides={baseline ? [tested, baseline] : [tested]}
                      onRun={onRun}
                    />
                  </td>
                </tr>
              )}
            </Fragment>
          ))}
        </tbody>
      </table>
      {more}
    </div>
  );
}

function glimpseOf(row: JsonObject): string {
  const inputs = columnsOf([row], []).filter((column) => !isExpected(column));
  return shortened(inputs.map((column) => valueText(cellIn(row, column) ?? "")).join(" · "), 160);
}

function Mark({ status }: { status: CaseStatus | undefined }): JSX.Element | null {
  if (!status) return null;
  const { tone, icon, word } = STATUSES[status];
  return (
    <span class={`mark ${tone}`} role="img" aria-label={word} title={word}>
      <Icon name={icon} />
    </span>
  );
}

interface AnswersProps extends Pick<GridProps, "onRun"> {
  name: string;
  written: JsonObject;
  sides: readonly GridColumn[];
}

function Answers({ name, written, sides, onRun }: AnswersProps): JSX.Element {
  const values = columnsOf([written], []).map((column) => [column, cellIn(written, column) ?? null]);
  const cells = sides.flatMap(({ version, cells }) => {
    const cell = cells.get(name);
    return cell ? { version, cell } : [];
  });
  const isLacking = cells.some(({ cell }) => !cell.answer && cell.status !== "error");
  return (
    <div class="stack">
      {values.length > 0 && <Structured value={Object.fromEntries(values)} />}
      <div class="sides">
        {cells.map(({ version, cell }) => (
          <Side key={version} version={version} name={name} cell={cell} />
        ))}
      </div>
      {isLacking && (
        <div class="row">
          <small class="muted">A recorded run keeps the outcomes, and not the answers.</small>
          {onRun && (
            <Button icon="play" onClick={onRun}>
              Run to see them
            </Button>
          )}
        </div>
      )}
    </div>
  );
}

function Side({ version, name, cell }: { version: string; name: string; cell: GridCell }): JSX.Element {
  const { status, answer, failedChecks } = cell;
  const { tone, word } = STATUSES[status];
  const faults = failedChecks.map((check) => ({
    level: "error" as const,
    message: check.name,
    hint: check.reason,
  }));
  const data = answer && dataIn(answer.text);
  return (
    <section class="card padded" aria-label={`Answer of ${version} to ${name}`}>
      <p class="row">
        <strong class="number">{version}</strong>
        <span class={`badge ${tone}`}>{word}</span>
      </p>
      {data ? <Structured value={data} /> : answer?.text && <AnswerText text={answer.text} />}
      {answer?.toolCalls.map((call, at) => (
        <ToolCallView key={at} call={call} />
      ))}
      <Faults faults={faults} />
    </section>
  );
}

/** Only a map that reading does not change is shown by its fields: a check may have failed on its very spelling. */
function dataIn(text: string): Json | undefined {
  try {
    const value: Json = JSON.parse(text);
    const bare = (json: string): string => json.replace(/\s/g, "");
    return text.trimStart().startsWith("{") && bare(JSON.stringify(value)) === bare(text) ? value : undefined;
  } catch {
    return undefined;
  }
}
