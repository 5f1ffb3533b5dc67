import type { JSX } from "preact";
import { isObject, type JsonObject, withoutAbsent } from "../../../../base/json.js";
import { Button } from "../../../parts/button.js";
import { Checkbox } from "../../../parts/fields.js";
import { Data } from "../../../parts/messages.js";
import { Panel } from "../../../parts/panel.js";
import { type Fault, faultsAt } from "../../../state/faults.js";
import { Adder, DraftField, JsonField, type ListProps, type Patch, starterSchema } from "./parts.js";

export function Tools({ items, faults, onChange, onRearrange }: ListProps): JSX.Element {
  const functions = items.map((tool) => (isObject(tool.function) ? tool.function : undefined));
  const add = (name: string): void =>
    onChange([...items, { type: "function", function: { name, parameters: starterSchema("query") } }]);
  return (
    <Panel title="Tools">
      {items.map((tool, at) => {
        const [label, own] = [`tool ${at + 1}`, functions[at]];
        const put = (patch: Patch): void =>
          onChange(items.with(at, { ...tool, function: withoutAbsent({ ...own, ...patch }) }));
        const remove = (
          <Button
            look="quiet"
            icon="trash"
            label={`Remove ${label}`}
            onClick={() => onRearrange(items.toSpliced(at, 1))}
          />
        );
        return (
          <div key={at} class="card item">
            {own ? (
              <Described
                noun={label}
                holder={own}
                schemaKey="parameters"
                faults={faultsAt(faults, `tools[${at}]`)}
                onChange={put}
              >
                {remove}
              </Described>
            ) : (
              <>
                <div class="row">
                  <span class="role">A provider's own tool, which the YAML view edits</span>
                  <span class="end">{remove}</span>
                </div>
                <div class="padded">
                  <Data value={tool} />
                </div>
              </>
            )}
          </div>
        );
      })}
      <Adder noun="tool" taken={functions.map((own) => String(own?.name))} onAdd={add} />
    </Panel>
  );
}

interface DescribedProps {
  noun: string;
  holder: JsonObject;
  schemaKey: "parameters" | "schema";
  faults: readonly Fault[];
  onChange: (patch: Patch) => void;
  children?: JSX.Element;
}

/** A JSON Schema with its name and description, as a tool and a response format both have. */
export function Described({
  noun,
  holder,
  schemaKey,
  faults,
  onChange,
  children,
}: DescribedProps): JSX.Element {
  return (
    <>
      <div class="described">
        <DraftField
          mono
          hideLabel
          label={`Name of ${noun}`}
          placeholder="Name"
          initial={String(holder.name ?? "")}
          onInput={(name) => onChange({ name })}
        />
        <DraftField
          hideLabel
          label={`Description of ${noun}`}
          placeholder="Description"
          initial={String(holder.description ?? "")}
          onInput={(text) => onChange({ description: text || undefined })}
        />
        <Checkbox
          checked={holder.strict === true}
          onChange={(strict) => onChange({ strict: strict || undefined })}
        >
          Strict<span class="unseen"> {noun}</span>
        </Checkbox>
        {children}
      </div>
      <JsonField
        label={`Schema of ${noun}`}
        value={holder[schemaKey]}
        faults={faults}
        onChange={(schema) => onChange({ [schemaKey]: schema })}
      />
    </>
  );
}
