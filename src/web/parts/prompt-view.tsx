import type { JSX } from "preact";
import type { Json } from "../../base/json.js";
import { asJson, childOf, isEmpty, isObject, ownValue } from "../../base/json.js";
import { valueText } from "../../core/diff/changes-text.js";
import type { Demonstrations, Input, Output, Prompt, Tool } from "../../core/prompt/types.js";
import { toolLabel } from "../../core/provider/tools.js";
import { Data, Messages } from "./messages.js";
import { Panel, Table } from "./panel.js";

/** Everything that a prompt holds, for reading. */
export function PromptView({ prompt }: { prompt: Prompt }): JSX.Element {
  const { model, modelParameters, promptingTechnique, kind, scope, templateFormat, ...content } = prompt;
  const { description, messages, inputs, outputs, responseFormat, tools, demonstrations, ...others } =
    content;
  const settings = { model, ...modelParameters, promptingTechnique, kind, scope, templateFormat };
  return (
    <>
      {description && <p class="lead">{description}</p>}
      <Settings settings={settings} />
      <Panel title="Messages">
        <Messages messages={messages} syntax={templateFormat ?? "liquid"} />
      </Panel>
      {(inputs.length > 0 || outputs) && (
        <div class="pair">
          {inputs.length > 0 && <Declarations title="Inputs" items={inputs} />}
          {outputs && <Declarations title="Outputs" items={outputs} />}
        </div>
      )}
      {tools && <Tools tools={tools} />}
      {responseFormat && (
        <Panel title="Response format" aside={<code>{responseFormat.type}</code>}>
          {"json_schema" in responseFormat && (
            <Schema label="Response" schema={responseFormat.json_schema.schema} />
          )}
        </Panel>
      )}
      {demonstrations && <Examples demonstrations={demonstrations} />}
      {!isEmpty(others) && (
        <Panel title="Other fields">
          <div class="card">
            {Object.entries(asJson(others)).map(([field, value]) => (
              <details key={field} open={typeof value !== "object"}>
                <summary>{field}</summary>
                <Data value={value} />
              </details>
            ))}
          </div>
        </Panel>
      )}
    </>
  );
}

function Settings({ settings }: { settings: Record<string, Json | undefined> }): JSX.Element | null {
  const given = Object.entries(settings).filter((entry): entry is [string, Json] => entry[1] !== undefined);
  if (given.length === 0) return null;
  return (
    <dl class="settings">
      {given.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{valueText(value)}</dd>
        </div>
      ))}
    </dl>
  );
}

function notesOn(item: Input | Output): string {
  const { description, fields, default: fallback, optional, json_schema } = asJson(item);
  const notes = [
    description,
    Array.isArray(fields) && `with ${fields.join(", ")}`,
    fallback === undefined ? optional && "optional" : `default ${valueText(fallback)}`,
    json_schema && JSON.stringify(json_schema),
  ];
  return notes.filter(Boolean).join(" · ");
}

function Declarations({ title, items }: { title: string; items: readonly (Input | Output)[] }): JSX.Element {
  const rows = items.map((item) => [<code>{item.identifier}</code>, item.type, notesOn(item)]);
  return (
    <Panel title={title}>
      <Table label={title} columns={["Name", "Type", "Notes"]} rows={rows} />
    </Panel>
  );
}

function Tools({ tools }: { tools: readonly Tool[] }): JSX.Element {
  return (
    <Panel title="Tools">
      {tools.map((tool, at) => (
        <div key={at} class="stack tight">
          <p class="row">
            <code>{toolLabel(tool)}</code>
            <span class="muted">{tool.function?.description}</span>
          </p>
          <Schema label={toolLabel(tool)} schema={tool.function?.parameters ?? asJson(tool)} />
        </div>
      ))}
    </Panel>
  );
}

/** The top properties of a JSON Schema as a table, with the whole of it a click away. */
function Schema({ label, schema }: { label: string; schema: Json }): JSX.Element {
  const [properties, required] = [childOf(schema, "properties"), childOf(schema, "required")];
  const rows = Object.entries(isObject(properties) ? properties : {}).map(([name, property]) => [
    <code>{name}</code>,
    valueText(childOf(property, "enum") ?? childOf(property, "type") ?? "any"),
    Array.isArray(required) && required.includes(name) ? "yes" : "no",
    String(childOf(property, "description") ?? ""),
  ]);
  return (
    <>
      {rows.length > 0 && (
        <Table label={label} columns={["Name", "Type", "Required", "Description"]} rows={rows} />
      )}
      <details class="bare" open={rows.length === 0}>
        <summary>As JSON</summary>
        <Data value={schema} />
      </details>
    </>
  );
}

function Examples({ demonstrations: { columns, rows } }: { demonstrations: Demonstrations }): JSX.Element {
  const cell = (value: Json = ""): string => (typeof value === "string" ? value : JSON.stringify(value));
  return (
    <Panel title="Demonstrations">
      <Table
        label="Demonstrations"
        columns={columns.map(({ id, name }) => name ?? id)}
        rows={rows.map((row) =>
          columns.map(({ id, name = id }) => cell(ownValue(row, id) ?? ownValue(row, name))),
        )}
      />
    </Panel>
  );
}
