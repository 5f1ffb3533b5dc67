import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { count } from "../../base/text.js";
import { type Comparison, compare, type Field, type Row, type Segment } from "../../core/diff/comparison.js";
import type { Prompt } from "../../core/prompt/types.js";
import { BumpBadge } from "./labels.js";
import { Notice } from "./states.js";

const RIGHT_TO_LEFT = /[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}]/u;

export interface Side {
  label: string;
  prompt: Prompt;
}

/** Two prompts side by side, under a plain line on whether callers break. */
export function Difference({ from, to }: { from: Side; to: Side }): JSX.Element {
  const comparison = useMemo(() => compare(from.prompt, to.prompt), [from.prompt, to.prompt]);
  return (
    <>
      <Verdict comparison={comparison} />
      {comparison.sections.length > 0 && (
        <div class="card diff">
          <div class="diff-row diff-sides">
            <span>{from.label}</span>
            <span>{to.label}</span>
          </div>
          {comparison.sections.map(({ title, note, bump, fields, rows }, at) => (
            <section key={at}>
              <div class="diff-title">
                <h3>{title}</h3>
                <span class="muted">{note}</span>
                <BumpBadge bump={bump} />
              </div>
              {fields.length > 0 && <Fields title={title} fields={fields} sides={[from.label, to.label]} />}
              <Rows rows={rows} />
            </section>
          ))}
        </div>
      )}
    </>
  );
}

function Verdict({ comparison: { bump, breaks } }: { comparison: Comparison }): JSX.Element {
  if (bump === "none") return <Notice tone="info" title="No differences: both sides are the same prompt" />;
  if (breaks.length === 0)
    return <Notice tone="good" title="No caller breaks: the inputs and outputs are the same" />;
  return <Breaks lines={breaks} />;
}

export function Breaks({ lines }: { lines: readonly string[] }): JSX.Element {
  return (
    <Notice tone="warn" title="Callers may break">
      <ul class="breaks">
        {lines.map((line) => (
          <li key={line}>{line}</li>
        ))}
      </ul>
    </Notice>
  );
}

function Fields({ title, fields, sides }: { title: string; fields: Field[]; sides: string[] }): JSX.Element {
  const short = fields.filter(({ rows }) => rows.length === 0);
  const long = fields.filter(({ rows }) => rows.length > 0);
  return (
    <>
      {short.length > 0 && (
        <table class="diff-fields" aria-label={title}>
          <colgroup>
            <col span={2} />
            <col />
          </colgroup>
          <thead class="unseen">
            <tr>
              {["Field", ...sides].map((heading, at) => (
                <th key={at} scope="col">
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {short.map(({ label, before, after }) => (
              <tr key={label}>
                <th scope="row">{label}</th>
                <td>{before === null ? <span class="muted">none</span> : <del dir="auto">{before}</del>}</td>
                <td>{after === null ? <span class="muted">none</span> : <ins dir="auto">{after}</ins>}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      {long.map(({ label, kind, rows }) => (
        <div key={label}>
          <p class="diff-label">
            <code>{label}</code> <span class="muted">{kind}</span>
          </p>
          <Rows rows={rows} />
        </div>
      ))}
    </>
  );
}

function Rows({ rows }: { rows: Row[] }): JSX.Element {
  return (
    <>
      {rows.map((row, at) =>
        row.kind === "skipped" ? (
          <p key={at} class="diff-skipped">
            {count(row.lines, "unchanged line")}
          </p>
        ) : (
          <div key={at} class={`diff-row ${row.kind}`}>
            <Line segments={row.kind === "same" ? row.line : row.before} Mark="del" />
            <Line segments={row.kind === "same" ? row.line : row.after} Mark="ins" />
          </div>
        ),
      )}
    </>
  );
}

/** `auto` goes by the first letter, which may be that of a variable's name. */
function directionOf(segments: readonly Segment[]): "rtl" | "auto" {
  const line = segments.map(({ text }) => text).join("");
  const [, letter = ""] = /^(?:\{[{%][^{}]*\}|[^\p{L}{])*(\p{L})/u.exec(line.slice(0, 500)) ?? [];
  return /^\P{L}*\{/u.test(line) && RIGHT_TO_LEFT.test(letter) ? "rtl" : "auto";
}

function Line({ segments, Mark }: { segments: Segment[] | null; Mark: "del" | "ins" }): JSX.Element {
  return (
    <div class={`diff-line ${segments ? Mark : "absent"}`} dir={directionOf(segments ?? [])}>
      {segments?.map(({ kind, text }, at) => {
        if (kind === "changed") return <Mark key={at}>{text}</Mark>;
        return kind === "gap" ? <i key={at}>{text}</i> : text;
      })}
    </div>
  );
}
