import type { JSX } from "preact";
import { isObject, type JsonObject, listIn, objectIn } from "../../../../base/json.js";
import { templatesIn } from "../../../../core/parse/includes.js";
import type { Prompt } from "../../../../core/prompt/types.js";
import { includesIn } from "../../../../core/template/scan.js";
import { Panel } from "../../../parts/panel.js";
import type { Drafting } from "../../../state/editing/use-draft.js";
import { faultsAt } from "../../../state/faults.js";
import { fragmentPath } from "../../../state/router.js";
import type { Vocabulary } from "../../code/completion.js";
import { Inputs, Outputs } from "./declarations.js";
import { MessageList } from "./message-list.js";
import { Parameters } from "./parameters.js";
import { DraftField, Generation, type ListProps } from "./parts.js";
import { ResponseFormat } from "./response-format.js";
import { Tools } from "./tools.js";

interface FormProps {
  drafting: Drafting;
  fields: JsonObject;
  /** As it last was without an error. */
  prompt: Prompt;
  vocabulary: Vocabulary;
}

export function Form({ drafting, fields, prompt, vocabulary }: FormProps): JSX.Element {
  const { draft, faults, generation, set, rearrange } = drafting;
  const list = (field: string): ListProps => ({
    items: listIn(fields[field]).filter(isObject),
    faults,
    onChange: (items) => set(field, items),
    onRearrange: (items) => rearrange(field, items),
  });
  return (
    <Generation.Provider value={generation}>
      <div class="stack loose">
        <DraftField
          label="Description"
          placeholder="What it is for"
          initial={String(fields.description ?? "")}
          faults={faultsAt(faults, "description")}
          onInput={(text) => set("description", text || null)}
        />
        <MessageList {...list("messages")} vocabulary={vocabulary} />
        <Included fields={fields} vocabulary={vocabulary} />
        <Panel title="Parameters">
          <Parameters
            values={objectIn(fields.modelParameters)}
            faults={faults}
            onChange={(changed) =>
              set("modelParameters", { ...objectIn(draft.fields.modelParameters), ...changed })
            }
          />
        </Panel>
        <Inputs {...list("inputs")} prompt={prompt} />
        <Outputs {...list("outputs")} />
        <Tools {...list("tools")} />
        <ResponseFormat
          value={fields.responseFormat}
          faults={faultsAt(faults, "responseFormat")}
          onChange={(format) => set("responseFormat", format)}
        />
        <p class="muted">The YAML view edits all else, such as demonstrations.</p>
      </div>
    </Generation.Provider>
  );
}

function Included({ fields, vocabulary }: Pick<FormProps, "fields" | "vocabulary">): JSX.Element | null {
  const names = templatesIn(fields).flatMap(({ text }) =>
    includesIn(text).includes.map(({ argument }) => argument.slice(1, -1)),
  );
  const included = vocabulary.fragments.filter(({ name }) => names.includes(name));
  if (included.length === 0) return null;
  return (
    <Panel title="Fragments">
      <ul class="card lines">
        {included.map(({ name, text }) => (
          <li key={name}>
            <a href={fragmentPath(name)}>{name}</a>
            <p class="muted clamp" dir="auto">
              {text}
            </p>
          </li>
        ))}
      </ul>
    </Panel>
  );
}
