import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Json, JsonObject } from "../../../base/json.js";
import { asJson, childOf, isObject, keysOf, numberFrom, ownValue } from "../../../base/json.js";
import { parameterName } from "../../../core/parse/parameters.js";
import { readYaml } from "../../../core/yaml/read.js";
import { TextField } from "../../parts/fields.js";
import { Panel } from "../../parts/panel.js";
import { promptIn } from "../../state/draft.js";
import { type Fault, faultsAt } from "../../state/faults.js";
import { Adder, Inputs, Outputs } from "./declarations.js";
import { MessageList } from "./message-list.js";
import { useLastValid } from "./preview.js";
import type { Drafting } from "./use-draft.js";

export function Form({ drafting }: { drafting: Drafting }): JSX.Element | null {
  const { draft, faults, change } = drafting;
  const { typed, fields } = draft;
  const start = useMemo(() => promptIn(typed), [typed]);
  // Unlike the canonical form, the file lists only the inputs that its text does not speak for.
  const declared = useMemo(() => childOf(readYaml(typed, "").value, "inputs"), [typed]);
  const prompt = useLastValid(drafting.prompt) ?? start;
  if (!start || !prompt) return null;

  const set = (field: string, value: Json): void => change({ fields: { ...fields, [field]: value } });
  const current: JsonObject = { ...asJson(start), inputs: declared ?? [], ...fields };
  const list = (field: string): JsonObject[] => [current[field]].flat().filter(isObject);
  const textField = (field: string, label: string, placeholder: string): JSX.Element => (
    <TextField
      label={label}
      mono={field === "model"}
      placeholder={placeholder}
      initial={String(current[field] ?? "")}
      faults={faultsAt(faults, field)}
      onInput={(text) => set(field, text || null)}
    />
  );
  return (
    <div class="stack loose">
      {textField("description", "Description", "What it is for")}
      <MessageList
        messages={list("messages")}
        syntax={prompt.templateFormat ?? "liquid"}
        faults={faults}
        onChange={(messages) => set("messages", messages)}
      />
      <Panel title="Model and parameters">
        {textField("model", "Model", "openai/gpt-4o-mini")}
        <Parameters
          saved={start.modelParameters ?? {}}
          changed={isObject(fields.modelParameters) ? fields.modelParameters : {}}
          faults={faults}
          onChange={(parameters) => set("modelParameters", parameters)}
        />
      </Panel>
      <Inputs
        prompt={prompt}
        items={list("inputs")}
        faults={faults}
        onChange={(inputs) => set("inputs", inputs)}
      />
      <Outputs items={list("outputs")} faults={faults} onChange={(outputs) => set("outputs", outputs)} />
      <p class="muted">
        The YAML view edits all else, such as tools, the response format and demonstrations.
      </p>
    </div>
  );
}

interface ParametersProps {
  saved: JsonObject;
  /** Null for one that was cleared. */
  changed: JsonObject;
  faults: readonly Fault[];
  onChange: (changed: JsonObject) => void;
}

function Parameters({ saved, changed, faults, onChange }: ParametersProps): JSX.Element {
  const [added, setAdded] = useState<string[]>([]);
  const usual = [
    "temperature",
    "max_completion_tokens" in saved ? "max_completion_tokens" : "max_tokens",
    "top_p",
  ];
  const names = [...new Set([...usual, ...keysOf(saved), ...added, ...keysOf(changed)])];
  return (
    <>
      <div class="parameters">
        {names.map((name) => (
          <TextField
            mono
            key={name}
            label={name}
            placeholder="not set"
            initial={textOf(ownValue({ ...saved, ...changed }, name))}
            faults={faultsAt(faults, `modelParameters.${name}`)}
            onInput={(text) => onChange({ ...changed, [name]: parameterFrom(text) })}
          />
        ))}
      </div>
      <Adder noun="parameter" taken={names} onAdd={(name) => setAdded([...added, parameterName(name)])} />
    </>
  );
}

function textOf(value: Json | undefined): string {
  if (value === undefined || value === null) return "";
  return typeof value === "string" && parameterFrom(value) === value && !/[\r\n]/.test(value)
    ? value
    : JSON.stringify(value);
}

/** A number, JSON, or else the text itself. */
function parameterFrom(text: string): Json {
  if (text.trim() === "") return null;
  try {
    return numberFrom(text) ?? JSON.parse(text);
  } catch {
    return text;
  }
}
