import { createContext, type JSX } from "preact";
import { useContext, useState } from "preact/hooks";
import { isObject, type Json, type JsonObject } from "../../../../base/json.js";
import { Button } from "../../../parts/button.js";
import { TextField } from "../../../parts/fields.js";
import type { Fault } from "../../../state/faults.js";
import { CodeArea } from "../../code/code-area.js";

/** The draft's generation, for every field that keeps what was typed in it. */
export const Generation = createContext(0);

export type Patch = Record<string, Json | undefined>;

export interface ListProps {
  items: JsonObject[];
  faults: readonly Fault[];
  onChange: (items: JsonObject[]) => void;
  /** In place of `onChange`, where items were moved or removed. */
  onRearrange: (items: JsonObject[]) => void;
}

export function DraftField(props: Parameters<typeof TextField>[0]): JSX.Element {
  return <TextField {...props} generation={useContext(Generation)} />;
}

export function starterSchema(property: string): JsonObject {
  const properties = { [property]: { type: "string" } };
  return { type: "object", properties, required: [property], additionalProperties: false };
}

interface JsonFieldProps {
  label: string;
  value: Json | undefined;
  faults: readonly Fault[];
  /** What is no JSON map yet is given as its text: the draft keeps it, and is invalid for so long. */
  onChange: (value: Json | undefined) => void;
}

export function JsonField({ label, value, faults, onChange }: JsonFieldProps): JSX.Element {
  const generation = useContext(Generation);
  const [typed, setTyped] = useState({ generation: -1, text: "" });
  const shown = typeof value === "string" ? value : (JSON.stringify(value, null, 2) ?? "");
  const text = typed.generation === generation ? typed.text : shown;
  const { fault } = readJson(text);
  return (
    <CodeArea
      label={label}
      language="json"
      text={text}
      faults={fault ? [fault] : faults.map((one) => ({ ...one, line: undefined }))}
      onInput={(next) => {
        setTyped({ generation, text: next });
        onChange(readJson(next).value);
      }}
    />
  );
}

function readJson(text: string): { value: Json | undefined; fault?: Fault } {
  if (text.trim() === "") return { value: undefined };
  const refused = { level: "error", hint: 'it starts like { "type": "object" }' } as const;
  try {
    const value: Json = JSON.parse(text);
    return isObject(value)
      ? { value }
      : { value: text, fault: { ...refused, message: "this must be a map" } };
  } catch (error) {
    // Browsers word this as they like, and not all of them say where.
    const [, hint, line, column] =
      /^\w+: (.*?)(?:(?: in JSON)? at .*line (\d+) column (\d+).*)?$/s.exec(String(error)) ?? [];
    const place = line ? { line: Number(line), column: Number(column) } : {};
    return { value: text, fault: { ...refused, ...place, message: "this is not valid JSON", hint } };
  }
}

interface AdderProps {
  noun: string;
  taken: readonly string[];
  onAdd: (name: string) => void;
}

export function Adder({ noun, taken, onAdd }: AdderProps): JSX.Element {
  const [typed, setTyped] = useState("");
  const name = typed.trim().normalize();
  const submit = (event: Event): void => {
    event.preventDefault();
    onAdd(name);
    setTyped("");
  };
  return (
    <form class="adder" onSubmit={submit}>
      <input
        aria-label={`New ${noun}`}
        placeholder={`New ${noun}`}
        autocapitalize="off"
        value={typed}
        onInput={(event) => setTyped(event.currentTarget.value)}
      />
      <Button icon="plus" label={`Add the ${noun}`} disabled={name === "" || taken.includes(name)} />
    </form>
  );
}
