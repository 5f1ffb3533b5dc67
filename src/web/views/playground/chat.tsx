import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { JsonObject } from "../../../base/json.js";
import type { ToolCall } from "../../../core/eval/answer.js";
import type { Prompt } from "../../../core/prompt/types.js";
import { answerOf } from "../../../formats/providers/answer.js";
import { AnswerText, Spent, Structured, ToolCallView } from "../../parts/answer.js";
import { Button } from "../../parts/button.js";
import { Faults } from "../../parts/fields.js";
import { GrowingText } from "../../parts/growing-text.js";
import { FailureNotice } from "../../parts/states.js";
import { useCell } from "../../state/cell.js";
import type { Answer } from "../../state/evals.js";
import { asFaults } from "../../state/faults.js";
import { type Conversation, type Exchange, isUnderWay } from "./conversation.js";

interface ChatProps {
  conversation: Conversation;
  /** What can be done with the answer to the prompt itself. */
  actions: (answer: Answer) => ComponentChildren;
}

const ENDINGS = { truncated: "Cut off at the token limit", refused: "Refused" };

export function Chat({ conversation, actions }: ChatProps): JSX.Element {
  const { label, prompt, request } = conversation.speaker;
  const exchanges = useCell(conversation.exchanges);
  const last = exchanges.at(-1);
  const calls = last?.answer?.toolCalls ?? [];
  return (
    <section class="card chat" aria-label={`Answer of ${label}`} aria-busy={last && isUnderWay(last)}>
      <header>
        <strong>{label}</strong>
        <small class="muted">{request.model ? "on the draft" : prompt.model}</small>
      </header>
      {exchanges.map((exchange, at) => (
        <div key={at} class="exchange">
          {exchange.asked.map(({ role, content }, turn) => (
            <div key={turn} class="asked">
              <span class="role">{role === "tool" ? "Result" : "You"}</span>
              <AnswerText text={String(content)} />
            </div>
          ))}
          <Reply exchange={exchange} prompt={prompt} isFirst={at === 0} />
          {exchange.answer && (
            <footer>
              <Spent answer={exchange.answer} />
              {at === 0 && exchange.asked.length === 0 && actions(exchange.answer)}
            </footer>
          )}
          {!exchange.answer && !isUnderWay(exchange) && (
            <footer>
              {exchange.isStopped && <small class="muted">Stopped</small>}
              <Button look="quiet" icon="redo" onClick={() => conversation.send(exchange.asked)}>
                Try again
              </Button>
            </footer>
          )}
        </div>
      ))}
      {calls.length > 0 && (
        <ToolResults key={exchanges.length} calls={calls} onSend={(results) => conversation.send(results)} />
      )}
    </section>
  );
}

function Reply({
  exchange,
  prompt,
  isFirst,
}: {
  exchange: Exchange;
  prompt: Prompt;
  isFirst: boolean;
}): JSX.Element {
  const { text, answer, failure } = exchange;
  if (!answer) {
    return (
      <>
        <div class={isUnderWay(exchange) ? "writing" : undefined}>
          <AnswerText text={text} />
        </div>
        <FailureNotice failure={failure} />
      </>
    );
  }
  const { output, toolCalls, ending, problems, remarks } = answer;
  const isStructured = answerOf(prompt).schema !== undefined && output !== null;
  // They are about the prompt, and would come again with every turn.
  const warnings = remarks.filter(({ level }) => isFirst && level === "warning");
  return (
    <>
      {isStructured ? <Structured value={output} /> : text !== "" && <AnswerText text={text} />}
      {text === "" && toolCalls.length === 0 && <p class="muted">An empty answer</p>}
      {toolCalls.map((call) => (
        <ToolCallView key={call.id} call={call} />
      ))}
      {ending !== "complete" && <span class="badge warn">{ENDINGS[ending]}</span>}
      <Faults faults={[...asFaults(problems, "error"), ...asFaults(warnings, "warning")]} />
    </>
  );
}

/** No tool is run: the user says what each would have given. */
function ToolResults(props: { calls: ToolCall[]; onSend: (results: JsonObject[]) => void }): JSX.Element {
  const { calls, onSend } = props;
  const [results, setResults] = useState(calls.map(() => ""));
  const send = (): void =>
    onSend(calls.map(({ id }, at) => ({ role: "tool", tool_call_id: id, content: results[at] ?? "" })));
  return (
    <div class="exchange">
      {calls.map(({ id, name }, at) => (
        <GrowingText
          key={id}
          label={`Result of ${name}`}
          placeholder={`What ${name} gives`}
          value={results[at] ?? ""}
          onInput={(text) => setResults(results.with(at, text))}
        />
      ))}
      <Button disabled={results.includes("")} onClick={send}>
        Send the {calls.length > 1 ? "results" : "result"}
      </Button>
    </div>
  );
}
