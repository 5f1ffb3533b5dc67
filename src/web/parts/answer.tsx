import type { JSX } from "preact";
import { isEmpty, isObject, type Json } from "../../base/json.js";
import { figure } from "../../base/limits.js";
import type { ModelAnswer, ToolCall } from "../../core/eval/answer.js";
import { dollars, duration } from "../../core/report/amounts.js";

/** A map as its fields. A text among them is shown as it reads, and anything else as JSON. */
export function Structured({ value }: { value: Json }): JSX.Element {
  if (!isObject(value) || isEmpty(value)) return <Value value={value} />;
  return (
    <dl class="structured">
      {Object.entries(value).map(([name, field]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>
            <Value value={field} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

function Value({ value }: { value: Json }): JSX.Element {
  if (typeof value === "string" && value !== "") return <AnswerText text={value} />;
  const line = JSON.stringify(value);
  return <pre class="text">{line.length <= 40 ? line : JSON.stringify(value, null, 2)}</pre>;
}

export function AnswerText({ text }: { text: string }): JSX.Element {
  return (
    <p class="answer-text" dir="auto">
      {text}
    </p>
  );
}

export function ToolCallView({ call }: { call: ToolCall }): JSX.Element {
  return (
    <div class="tool-call">
      <p>
        <span class="role">Calls</span> <code>{call.name}</code>
      </p>
      {!isEmpty(call.arguments) && <Structured value={call.arguments} />}
    </div>
  );
}

/** What one call took. */
export function Spent({ answer: { usage, cost, ms } }: { answer: ModelAnswer }): JSX.Element {
  const parts = [
    usage && `${figure(usage.inputTokens)} in, ${figure(usage.outputTokens)} out`,
    cost !== null && dollars(cost),
    duration(ms),
  ];
  return (
    <small class="muted number" title="Tokens, cost and time">
      {parts.filter(Boolean).join(" · ")}
    </small>
  );
}
