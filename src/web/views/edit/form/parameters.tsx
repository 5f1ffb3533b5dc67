import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Json, JsonObject } from "../../../../base/json.js";
import { keysOf, numberFrom, ownValue } from "../../../../base/json.js";
import { parameterName } from "../../../../core/parse/parameters.js";
import { type Fault, faultsAt } from "../../../state/faults.js";
import { Adder, DraftField } from "./parts.js";

interface ParametersProps {
  /** Null for one that was cleared. */
  values: JsonObject;
  faults: readonly Fault[];
  onChange: (values: JsonObject) => void;
}

export function Parameters({ values, faults, onChange }: ParametersProps): JSX.Element {
  const [added, setAdded] = useState<string[]>([]);
  const usual = [
    "temperature",
    "max_completion_tokens" in values ? "max_completion_tokens" : "max_tokens",
    "top_p",
  ];
  const names = [...new Set([...usual, ...keysOf(values).filter((name) => !added.includes(name)), ...added])];
  return (
    <>
      <div class="parameters">
        {names.map((name) => (
          <DraftField
            mono
            key={name}
            label={name}
            placeholder="Not set"
            initial={textOf(ownValue(values, name))}
            faults={faultsAt(faults, `modelParameters.${name}`)}
            onInput={(text) => onChange({ [name]: parameterFrom(text) })}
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
