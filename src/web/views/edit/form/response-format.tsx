import type { JSX } from "preact";
import { childOf, isObject, type Json, withoutAbsent } from "../../../../base/json.js";
import { Faults, Select } from "../../../parts/fields.js";
import { Panel } from "../../../parts/panel.js";
import type { Fault } from "../../../state/faults.js";
import { starterSchema } from "./parts.js";
import { Described } from "./tools.js";

const TITLES = {
  "": "Not set",
  text: "Text",
  json_object: "Any JSON",
  json_schema: "JSON that fits a schema",
};

interface ResponseFormatProps {
  value: Json | undefined;
  faults: readonly Fault[];
  onChange: (value: Json) => void;
}

export function ResponseFormat({ value, faults, onChange }: ResponseFormatProps): JSX.Element {
  const holder = childOf(value, "json_schema");
  const choose = (type: string): void => {
    const schema = { name: "response", schema: starterSchema("answer") };
    onChange(type === "" ? null : { type, ...(type === "json_schema" && { json_schema: schema }) });
  };
  return (
    <Panel title="Response format">
      <div class="narrow">
        <Select
          hideLabel
          label="Response format"
          value={String(childOf(value, "type") ?? "")}
          onChange={choose}
        >
          {Object.entries(TITLES).map(([type, title]) => (
            <option key={type} value={type}>
              {title}
            </option>
          ))}
        </Select>
      </div>
      {isObject(holder) ? (
        <div class="card item">
          <Described
            noun="the response"
            holder={holder}
            schemaKey="schema"
            faults={faults}
            onChange={(patch) =>
              onChange({ type: "json_schema", json_schema: withoutAbsent({ ...holder, ...patch }) })
            }
          />
        </div>
      ) : (
        <Faults faults={faults} />
      )}
    </Panel>
  );
}
