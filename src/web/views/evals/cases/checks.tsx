import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { childOf, isObject, type Json, type JsonObject, shortened } from "../../../../base/json.js";
import { valueText } from "../../../../core/report/findings.js";
import { cellIn, withCell } from "../../../../core/suite/cells.js";
import { EVALUATORS_COLUMN } from "../../../../core/suite/columns.js";
import { readYaml } from "../../../../core/yaml/read.js";
import { Button } from "../../../parts/button.js";
import { Options, Select } from "../../../parts/fields.js";
import { GrowingText } from "../../../parts/growing-text.js";
import { attempt } from "../../../state/faults.js";

interface Kind {
  make(text: string): JsonObject;
  /** Where an evaluator of this kind has its text. */
  textIn(evaluator: Json): Json | undefined;
}

const stringKind = (test: string, more: JsonObject = {}): Kind => ({
  make: (text) => ({ string: { [test]: text }, ...more }),
  textIn: (evaluator) => childOf(childOf(evaluator, "string"), test),
});

const [CALLS, JUDGED] = ["Calls", "Judged by"];

/** The checks that can be made here. Any other is shown, and can be removed. */
const KINDS: Record<string, Kind> = {
  Contains: stringKind("contains"),
  Lacks: stringKind("contains", { not: true }),
  "Starts with": stringKind("startsWith"),
  "Ends with": stringKind("endsWith"),
  Matches: stringKind("matches"),
  [CALLS]: { make: (tool) => ({ tool }), textIn: (evaluator) => childOf(evaluator, "tool") },
  [JUDGED]: { make: (rubric) => ({ rubric }), textIn: (evaluator) => childOf(evaluator, "rubric") },
};

interface ChecksProps {
  row: JsonObject;
  /** What the case is called in a label. */
  label: string;
  tools: readonly string[];
  hasJudge: boolean;
  onChange: ((row: JsonObject) => void) | undefined;
}

/** A case's own evaluators, beside `expected`. */
export function Checks({ row, label, tools, hasJudge, onChange }: ChecksProps): JSX.Element {
  const [lastKind, setLastKind] = useState("Contains");
  const checks = checksIn(cellIn(row, EVALUATORS_COLUMN));
  const set = (changed: Json[]): void =>
    onChange?.(withCell(row, EVALUATORS_COLUMN, changed.length > 0 ? changed : undefined));
  const element = useRef<HTMLDivElement>(null);
  const remove = (at: number): void => {
    element.current?.querySelector<HTMLElement>(":scope > button")?.focus();
    set(checks.toSpliced(at, 1));
  };
  const offered = Object.keys(KINDS).filter(
    (kind) => (kind !== CALLS || tools.length > 0) && (kind !== JUDGED || hasJudge),
  );
  return (
    <div ref={element} class="checks">
      {checks.map((check, at) => {
        const name = `check ${at + 1} of ${label}`;
        const { kind, text } = partsOf(check);
        const put = (newKind: string, newText: string): void => {
          setLastKind(newKind);
          set(
            checks.with(
              at,
              KINDS[newKind]?.make(newKind === CALLS && !newText ? (tools[0] ?? "") : newText) ?? check,
            ),
          );
        };
        return (
          <div key={at}>
            {kind && onChange ? (
              <>
                <Select hideLabel label={`Kind of ${name}`} value={kind} onChange={(to) => put(to, text)}>
                  <Options values={[...new Set([...offered, kind])]} />
                </Select>
                <GrowingText label={`Text of ${name}`} value={text} onInput={(to) => put(kind, to)} />
              </>
            ) : (
              <small dir="auto">{[kind, text].filter(Boolean).join(" ")}</small>
            )}
            {onChange && (
              <Button look="quiet" icon="close" label={`Remove ${name}`} onClick={() => remove(at)} />
            )}
          </div>
        );
      })}
      {onChange && (
        <Button
          look="quiet"
          icon="plus"
          label={`Add a check to ${label}`}
          onClick={() => set([...checks, KINDS[lastKind]?.make("") ?? {}])}
        >
          Check
        </Button>
      )}
    </div>
  );
}

/** A table's cell holds them as YAML or JSON. */
function checksIn(cell: Json | undefined): Json[] {
  const value = typeof cell === "string" ? (attempt(() => readYaml(cell, "").value).result ?? cell) : cell;
  return value === undefined || value === null ? [] : [value].flat();
}

function partsOf(check: Json): { kind?: string; text: string } {
  for (const [kind, { make, textIn }] of Object.entries(KINDS)) {
    const text = textIn(check);
    if (typeof text === "string" && JSON.stringify(make(text)) === JSON.stringify(check))
      return { kind, text };
  }
  const tool = childOf(check, "tool");
  const isCall = isObject(tool) && Object.keys(check ?? {}).length === 1;
  const text = isCall
    ? `${CALLS} ${tool.name} ${valueText(tool.arguments ?? "")}`
    : valueText(childOf(check, "name") ?? check);
  return { text: shortened(text, 120) };
}
