import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Json, JsonObject } from "../../../../base/json.js";
import type { Prompt } from "../../../../core/prompt/types.js";
import { valueText } from "../../../../core/report/findings.js";
import { type EditedRow, rowOf } from "../../../../core/suite/case-edits.js";
import { caseName, cellFromText, cellIn, withCell } from "../../../../core/suite/cells.js";
import { NAME_COLUMN } from "../../../../core/suite/columns.js";
import { Button } from "../../../parts/button.js";
import { GrowingText } from "../../../parts/growing-text.js";
import { usePaged } from "../../../parts/paged.js";
import { Checks } from "./checks.js";

interface CaseTableProps {
  rows: readonly EditedRow[];
  columns: readonly string[];
  prompt: Prompt | undefined;
  hasJudge: boolean;
  readOnly: boolean;
  /** No `after` removes the row. */
  onChange: (row: EditedRow, after: JsonObject | undefined) => void;
}

/** New rows come last, and are shown however many of the stored ones are not. */
const NEWEST = 10;
/** Characters that fit a narrow column. */
const SHORT = 24;

export function CaseTable({ rows, ...props }: CaseTableProps): JSX.Element {
  let kept = 0;
  const numbered = rows
    .filter(({ stored, edit }) => stored ?? edit?.after)
    .map((row, key) => ({ row, key, at: rowOf(row) ? kept++ : undefined }));
  const newest = numbered.slice(-NEWEST).filter(({ row }) => !row.stored);
  const [shown, more] = usePaged(numbered.slice(0, numbered.length - newest.length));
  const isWide = (column: string): boolean =>
    shown.some(
      ({ row }) => valueText(cellIn(row.stored?.row ?? row.edit?.after ?? {}, column) ?? "").length > SHORT,
    );
  const line = ({ row, key, at }: (typeof numbered)[number]): JSX.Element => (
    <Row key={key} {...props} row={row} at={at} />
  );
  return (
    <div class="card scrolls">
      <table class="case-table" aria-label="Cases">
        <thead>
          <tr>
            <th scope="col">Name</th>
            {props.columns.map((column) => (
              <th key={column} scope="col" class={isWide(column) ? "wide" : undefined}>
                <code>{column}</code>
              </th>
            ))}
            <th scope="col">Other checks</th>
            <td />
          </tr>
        </thead>
        <tbody>
          {[
            ...shown.map(line),
            more && (
              <tr key="more">
                <td colSpan={props.columns.length + 3}>{more}</td>
              </tr>
            ),
            ...newest.map(line),
          ]}
        </tbody>
      </table>
    </div>
  );
}

interface RowProps extends Omit<CaseTableProps, "rows"> {
  row: EditedRow;
  /** Its place among the rows that stay. */
  at: number | undefined;
}

function Row({ row, at, columns, prompt, hasJudge, readOnly, onChange }: RowProps): JSX.Element {
  const { stored, edit } = row;
  const isRemoved = at === undefined;
  const cells = rowOf(row) ?? stored?.row ?? {};
  const label = isRemoved ? `removed case ${(stored?.at ?? 0) + 1}` : `case ${at + 1}`;
  const cell = (column: string, title: string, placeholder?: string): JSX.Element => {
    const before = cellIn(stored?.row ?? edit?.before ?? {}, column);
    return (
      <CellField
        label={`${title} of ${label}`}
        cell={cellIn(cells, column)}
        before={before}
        placeholder={placeholder}
        readOnly={readOnly || isRemoved}
        onChange={(value) => onChange(row, withCell(cells, column, value))}
      />
    );
  };
  return (
    <tr class={isRemoved ? "removed" : edit && (stored ? "changed" : "added")}>
      <th scope="row">{cell(NAME_COLUMN, "Name", isRemoved ? "removed" : caseName({}, at))}</th>
      {columns.map((column) => (
        <td key={column} data-column={column}>
          {cell(column, column)}
        </td>
      ))}
      <td>
        <Checks
          row={cells}
          label={label}
          tools={prompt?.tools?.flatMap((tool) => tool.function?.name ?? []) ?? []}
          hasJudge={hasJudge}
          onChange={readOnly || isRemoved ? undefined : (after) => onChange(row, after)}
        />
      </td>
      <td>
        {!readOnly && (
          <Button
            look="quiet"
            icon={isRemoved ? "undo" : "trash"}
            label={isRemoved ? `Bring back ${label}` : `Remove ${label}`}
            onClick={() => onChange(row, isRemoved ? stored?.row : undefined)}
          />
        )}
      </td>
    </tr>
  );
}

interface CellProps {
  label: string;
  cell: Json | undefined;
  /** As it is stored. */
  before: Json | undefined;
  placeholder: string | undefined;
  readOnly: boolean;
  onChange: (cell: Json | undefined) => void;
}

function CellField({ cell, before, onChange, ...props }: CellProps): JSX.Element {
  // JSON that is being typed keeps its own spacing.
  const [typed, setTyped] = useState<string>();
  const isData = [before, cell].some((value) => value !== undefined && typeof value !== "string");
  const [wasData, setWasData] = useState(false);
  const read = (text: string): Json | undefined => cellFromText(text, isData || wasData);
  const isAsTyped = typed !== undefined && JSON.stringify(read(typed)) === JSON.stringify(cell);
  const onInput = (text: string): void => {
    setTyped(text);
    setWasData(isData || wasData);
    onChange(read(text));
  };
  const text = cell === undefined ? "" : valueText(cell);
  return <GrowingText {...props} value={isAsTyped ? typed : text} onInput={onInput} />;
}
