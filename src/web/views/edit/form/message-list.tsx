import type { JSX } from "preact";
import type { JsonObject } from "../../../../base/json.js";
import { Button } from "../../../parts/button.js";
import { Options, Select } from "../../../parts/fields.js";
import { Data } from "../../../parts/messages.js";
import { Panel } from "../../../parts/panel.js";
import { useFocusSoon } from "../../../state/editing/focus.js";
import { type Fault, faultsAt } from "../../../state/faults.js";
import { CodeArea } from "../../code/code-area.js";
import type { Vocabulary } from "../../code/completion.js";
import type { ListProps } from "./parts.js";

const ROLES = ["system", "developer", "user", "assistant"];

export function MessageList(props: ListProps & { vocabulary: Vocabulary }): JSX.Element {
  const { items: messages, vocabulary, faults, onChange, onRearrange } = props;
  const focusSoon = useFocusSoon();
  const nextRole = messages.at(-1)?.role === "user" ? "assistant" : "user";
  const addMessage = (): void => {
    onChange([...messages, { role: nextRole, content: "" }]);
    focusSoon([`Text of message ${messages.length + 1}`]);
  };
  return (
    <Panel title="Messages">
      {messages.map((message, at) => {
        const label = `message ${at + 1}`;
        const put = (fields: JsonObject): void => onChange(messages.with(at, { ...message, ...fields }));
        const moveTo = (to: number): void => {
          onRearrange(messages.toSpliced(at, 1).toSpliced(to, 0, message));
          const ways = to < at ? ["up", "down"] : ["down", "up"];
          focusSoon(ways.map((way) => `Move message ${to + 1} ${way}`));
        };
        const own = faultsAt(faults, `messages[${at}]`);
        return (
          <div key={`${at} ${"role" in message}`} class="card item">
            <div class="row tight">
              {typeof message.role === "string" ? (
                <Select
                  hideLabel
                  label={`Role of ${label}`}
                  value={message.role}
                  onChange={(role) => put({ role })}
                >
                  <Options values={[...new Set([...ROLES, message.role])]} />
                </Select>
              ) : (
                <span class="role">placeholder</span>
              )}
              <span class="end" />
              <Button
                look="quiet"
                icon="up"
                label={`Move ${label} up`}
                disabled={at === 0}
                onClick={() => moveTo(at - 1)}
              />
              <Button
                look="quiet"
                icon="down"
                label={`Move ${label} down`}
                disabled={at === messages.length - 1}
                onClick={() => moveTo(at + 1)}
              />
              <Button
                look="quiet"
                icon="trash"
                label={`Remove ${label}`}
                disabled={messages.length === 1}
                onClick={() => onRearrange(messages.toSpliced(at, 1))}
              />
            </div>
            {Array.isArray(message.content) ? (
              <div class="padded">
                <p class="muted">This message has several parts, which the YAML view edits.</p>
                <Data value={message.content} />
              </div>
            ) : (
              <Text message={message} label={label} vocabulary={vocabulary} faults={own} onChange={put} />
            )}
          </div>
        );
      })}
      <div class="row">
        <Button icon="plus" onClick={addMessage}>
          Add a message
        </Button>
        <Button look="quiet" onClick={() => onChange([...messages, { placeholder: "history" }])}>
          Add a placeholder for earlier messages
        </Button>
      </div>
    </Panel>
  );
}

interface TextProps {
  message: JsonObject;
  label: string;
  vocabulary: Vocabulary;
  faults: readonly Fault[];
  onChange: (fields: JsonObject) => void;
}

function Text({ message, label, vocabulary, faults, onChange }: TextProps): JSX.Element {
  const field = "role" in message ? "content" : "placeholder";
  return (
    <CodeArea
      language="template"
      label={field === "content" ? `Text of ${label}` : `Input that fills ${label}`}
      text={String(message[field] ?? "")}
      vocabulary={vocabulary}
      faults={faults}
      onInput={(text) => onChange({ [field]: text })}
    />
  );
}
