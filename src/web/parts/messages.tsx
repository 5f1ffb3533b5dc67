import type { ComponentChild, JSX } from "preact";
import type { Json } from "../../base/json.js";
import { isEmpty } from "../../base/json.js";
import type { Message, Placeholder } from "../../core/prompt/types.js";
import { type Syntax, scan } from "../../core/template/scan.js";

/** A template as it was typed, with what gets filled in marked. */
export function Marked({ text, syntax }: { text: string; syntax: Syntax }): JSX.Element {
  const parts: ComponentChild[] = [];
  let taken = 0;
  for (const token of scan(text, syntax).tokens) {
    if (token.kind === "text") continue;
    const isTag = token.kind === "tag";
    const end = text.indexOf(isTag ? "%}" : "}}", token.offset + 2) + 2;
    parts.push(
      text.slice(taken, token.offset),
      <span class={isTag ? "logic" : "variable"} dir="ltr">
        {text.slice(token.offset, end)}
      </span>,
    );
    taken = end;
  }
  return <>{[...parts, text.slice(taken)]}</>;
}

export function Data({ value }: { value: Json }): JSX.Element {
  return <pre class="text">{JSON.stringify(value, null, 2)}</pre>;
}

interface MessagesProps {
  messages: readonly (Message | Placeholder)[];
  syntax: Syntax;
}

export function Messages({ messages, syntax }: MessagesProps): JSX.Element {
  return (
    <ol class="card messages">
      {messages.map((message, at) => (
        <li key={at}>
          <span class="role">{"role" in message ? message.role : "placeholder"}</span>
          {"role" in message ? (
            <Content message={message} syntax={syntax} />
          ) : (
            <p class="muted">
              The messages in <code class="variable">{message.placeholder}</code> go here.
            </p>
          )}
        </li>
      ))}
    </ol>
  );
}

/** An image is shown by its address: the page loads nothing from other hosts. */
function Content({ message, syntax }: { message: Message; syntax: Syntax }): JSX.Element {
  const { role: _, content, ...others } = message;
  const parts = typeof content === "string" ? [{ text: content }] : content;
  return (
    <div>
      {content === "" && isEmpty(others) && <p class="muted">Empty</p>}
      {parts.map((part, at) =>
        typeof part.text === "string" ? (
          <pre key={at} class="text" dir="auto">
            <Marked text={part.text} syntax={syntax} />
          </pre>
        ) : (
          <Data key={at} value={part} />
        ),
      )}
      {!isEmpty(others) && <Data value={others} />}
    </div>
  );
}
