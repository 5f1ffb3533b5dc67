import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { isObject, type Json } from "../../../base/json.js";
import type { Input } from "../../../core/prompt/types.js";
import { valueFromText } from "../../../core/template/values.js";
import { Button } from "../../parts/button.js";
import { Options, Select } from "../../parts/fields.js";
import { GrowingText } from "../../parts/growing-text.js";

interface FieldProps {
  input: Input;
  text: string;
  /** What stands for the value while there is none. */
  placeholder: string;
  onInput: (text: string) => void;
}

type Turn = { role: string; content: string };

const ROLES = ["user", "assistant"];

const labelOf = ({ identifier }: Input): string => `Sample value for ${identifier}`;

export function ValueField(props: FieldProps): JSX.Element {
  const { identifier, optional, description } = props.input;
  return (
    <div class="value-field">
      <p>
        <code>{identifier}</code>
        <small class="muted" dir="auto">
          {[optional && "optional", description].filter(Boolean).join(" · ")}
        </small>
      </p>
      <Control {...props} />
    </div>
  );
}

/** A value that its own kind of field could not show whole, such as a turn with an image, is typed as JSON. */
function Control(props: FieldProps): JSX.Element {
  const { input, text, placeholder, onInput } = props;
  const { type, fields } = input;
  const value = text === "" ? [] : valueFromText(input, text);
  if (type === "chat_messages" && Array.isArray(value) && value.every(isTurn))
    return <History {...props} turns={value} />;
  const isOfTexts = type === "list[str]" || (type === "list" && !fields);
  if (isOfTexts && Array.isArray(value) && value.every((item) => typeof item === "string"))
    return <Items {...props} items={value} />;
  if (type === "bool" && ["", "true", "false"].includes(text)) {
    return (
      <Select hideLabel label={labelOf(input)} value={text} onChange={onInput}>
        <option value="">{placeholder}</option>
        <Options values={["true", "false"]} />
      </Select>
    );
  }
  const isProse = type === "str" && !fields;
  return (
    <GrowingText
      label={labelOf(input)}
      mono={!isProse}
      value={text}
      placeholder={placeholder}
      onInput={onInput}
    />
  );
}

function isTurn(value: unknown): value is Turn {
  if (!isObject(value)) return false;
  const { role, content, ...others } = value;
  return ROLES.includes(String(role)) && typeof content === "string" && Object.keys(others).length === 0;
}

interface RowsProps<T> extends FieldProps {
  rows: readonly T[];
  noun: string;
  next: T;
  children: (row: T, label: string, change: (row: T) => void) => JSX.Element;
}

function Rows<T extends Json>({ input, rows, noun, next, onInput, children }: RowsProps<T>): JSX.Element {
  const set = (changed: readonly T[]): void => onInput(JSON.stringify(changed));
  const element = useRef<HTMLFieldSetElement>(null);
  const remove = (at: number): void => {
    element.current?.querySelector<HTMLElement>(":scope > button")?.focus();
    set(rows.toSpliced(at, 1));
  };
  return (
    <fieldset ref={element} class="value-rows" aria-label={labelOf(input)}>
      {rows.map((row, at) => {
        const label = `${noun} ${at + 1} of ${input.identifier}`;
        return (
          <div key={at}>
            {children(row, label, (changed) => set(rows.with(at, changed)))}
            <Button look="quiet" icon="close" label={`Remove ${label}`} onClick={() => remove(at)} />
          </div>
        );
      })}
      <Button look="quiet" icon="plus" onClick={() => set([...rows, next])}>
        Add {noun === "item" ? "an" : "a"} {noun}
      </Button>
    </fieldset>
  );
}

function Items({ items, ...props }: FieldProps & { items: string[] }): JSX.Element {
  return (
    <Rows<string> {...props} rows={items} noun="item" next="">
      {(item, label, change) => <GrowingText label={label} value={item} onInput={change} />}
    </Rows>
  );
}

function History({ turns, ...props }: FieldProps & { turns: Turn[] }): JSX.Element {
  const next = { role: turns.at(-1)?.role === "user" ? "assistant" : "user", content: "" };
  return (
    <Rows<Turn> {...props} rows={turns} noun="turn" next={next}>
      {(turn, label, change) => (
        <>
          <Select
            hideLabel
            label={`Role in ${label}`}
            value={turn.role}
            onChange={(role) => change({ ...turn, role })}
          >
            <Options values={ROLES} />
          </Select>
          <GrowingText
            label={label}
            value={turn.content}
            onInput={(content) => change({ ...turn, content })}
          />
        </>
      )}
    </Rows>
  );
}
