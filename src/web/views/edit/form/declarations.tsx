import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Json, JsonObject } from "../../../../base/json.js";
import { asJson, withoutAbsent } from "../../../../base/json.js";
import { promptFrom } from "../../../../core/parse/parse.js";
import { INPUT_TYPES, OUTPUT_TYPES, type Prompt } from "../../../../core/prompt/types.js";
import { valueFromText } from "../../../../core/template/values.js";
import { Button } from "../../../parts/button.js";
import { Faults, Options, Select } from "../../../parts/fields.js";
import { Panel } from "../../../parts/panel.js";
import { type Fault, faultsAt } from "../../../state/faults.js";
import { Adder, DraftField, JsonField, type ListProps, type Patch, starterSchema } from "./parts.js";

/** The inputs that the text uses, and those that the file declares. Saying anything about one declares it. */
export function Inputs({
  prompt,
  items,
  faults,
  onChange,
  onRearrange,
}: ListProps & { prompt: Prompt }): JSX.Element {
  const used = useMemo(() => promptFrom({ ...asJson(prompt), inputs: [] }, "").prompt.inputs, [prompt]);
  const names = [...new Set([...used, ...items].map(({ identifier }) => String(identifier)))];
  return (
    <Panel title="Inputs">
      {names.length === 0 && (
        <p class="muted">
          Write <code>{"{{ name }}"}</code> in a message to make an input.
        </p>
      )}
      {names.map((identifier) => {
        const at = items.findIndex((item) => item.identifier === identifier);
        const implied = used.find((input) => input.identifier === identifier);
        const item: JsonObject = { identifier, type: implied?.type ?? "str", ...items[at] };
        const put = (patch: Patch): void => {
          const next = withoutAbsent({ ...item, ...patch });
          onChange(at < 0 ? [...items, next] : items.with(at, next));
        };
        const input = prompt.inputs.find((one) => one.identifier === identifier);
        return (
          <Declaration
            key={identifier}
            noun="input"
            item={item}
            types={INPUT_TYPES}
            faults={faultsAt(faults, `inputs[${at}]`)}
            onChange={put}
            onRemove={implied ? undefined : () => onRearrange(items.toSpliced(at, 1))}
          >
            <DraftField
              hideLabel
              label={`Default of ${identifier}`}
              placeholder="No default"
              initial={typeof item.default === "string" ? item.default : JSON.stringify(item.default)}
              onInput={(text) =>
                put({ default: text === "" ? undefined : (valueFromText(input, text) as Json) })
              }
            />
          </Declaration>
        );
      })}
      <Adder
        noun="input"
        taken={names}
        onAdd={(identifier) => onChange([...items, { identifier, type: "str" }])}
      />
    </Panel>
  );
}

export function Outputs({ items, faults, onChange, onRearrange }: ListProps): JSX.Element {
  const names = items.map(({ identifier }) => String(identifier));
  return (
    <Panel title="Outputs">
      {items.map((item, at) => {
        const put = (patch: Patch): void => onChange(items.with(at, withoutAbsent({ ...item, ...patch })));
        const ofSchema = faultsAt(faults, `outputs[${at}].json_schema`);
        const hasSchema = item.type === "json_schema";
        return (
          <div key={names[at]} class="stack tight">
            <Declaration
              noun="output"
              item={item}
              types={OUTPUT_TYPES}
              faults={faultsAt(faults, `outputs[${at}]`).filter(
                (one) => !hasSchema || !ofSchema.includes(one),
              )}
              onChange={(patch) => put(patch.type ? { ...patch, json_schema: schemaFor(patch.type) } : patch)}
              onRemove={() => onRearrange(items.toSpliced(at, 1))}
            />
            {hasSchema && (
              <div class="card item">
                <JsonField
                  label={`Schema of output ${names[at]}`}
                  value={item.json_schema}
                  faults={ofSchema}
                  onChange={(schema) => put({ json_schema: schema })}
                />
              </div>
            )}
          </div>
        );
      })}
      <Adder
        noun="output"
        taken={names}
        onAdd={(identifier) => onChange([...items, { identifier, type: "str" }])}
      />
    </Panel>
  );
}

function schemaFor(type: Json): JsonObject | undefined {
  return type === "json_schema" ? starterSchema("answer") : undefined;
}

interface DeclarationProps {
  noun: string;
  item: JsonObject;
  types: readonly string[];
  faults: readonly Fault[];
  onChange: (patch: Patch) => void;
  /** Left out for an input that the text uses. */
  onRemove: (() => void) | undefined;
  children?: JSX.Element;
}

function Declaration({
  noun,
  item,
  types,
  faults,
  onChange,
  onRemove,
  children,
}: DeclarationProps): JSX.Element {
  const title = `${noun} ${item.identifier}`;
  return (
    <div class="declaration">
      <code>{String(item.identifier)}</code>
      <Select
        hideLabel
        label={`Type of ${title}`}
        value={String(item.type)}
        onChange={(type) => onChange({ type })}
      >
        <Options values={types} />
      </Select>
      <div class="declaration-notes">
        <DraftField
          hideLabel
          label={`Description of ${title}`}
          placeholder="Description"
          initial={String(item.description ?? "")}
          onInput={(text) => onChange({ description: text || undefined })}
        />
        {children}
      </div>
      <Button
        look="quiet"
        icon="trash"
        label={onRemove ? `Remove ${title}` : `A message uses ${item.identifier}`}
        disabled={!onRemove}
        onClick={() => onRemove?.()}
      />
      <Faults faults={faults} />
    </div>
  );
}
