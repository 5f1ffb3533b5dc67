import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { childOf, ownValue } from "../../../base/json.js";
import type { Input, Prompt } from "../../../core/prompt/types.js";
import { compile } from "../../../core/template/compile.js";
import { valueFromText } from "../../../core/template/values.js";
import { Faults } from "../../parts/fields.js";
import { Messages } from "../../parts/messages.js";
import { Panel } from "../../parts/panel.js";
import { attempt } from "../../state/faults.js";
import { sampleText } from "../../state/samples.js";
import { useStored } from "../../state/stored.js";

/** The last valid prompt, so that a view of it does not flicker while a tag is half typed. */
export function useLastValid(prompt: Prompt | undefined): Prompt | undefined {
  const last = useRef(prompt);
  last.current = prompt ?? last.current;
  return last.current;
}

/** The messages as the model gets them. A value that nobody typed comes from the file's test data, or is made up. */
export function Preview(props: { name: string; prompt: Prompt | undefined }): JSX.Element | null {
  const prompt = useLastValid(props.prompt);
  const [typed = {}, setTyped] = useStored<Record<string, string>>(`samples:${props.name}`);
  if (!prompt) return null;

  const sample = (input: Input): string =>
    sampleText({
      ...input,
      default: childOf(childOf(prompt.testData, 0), input.identifier) ?? input.default,
    });
  const values = prompt.inputs.map((input) => [
    input.identifier,
    valueFromText(input, ownValue(typed, input.identifier) || sample(input)),
  ]);
  const { result, faults } = attempt(() => compile(prompt, Object.fromEntries(values)));
  return (
    <Panel title="Preview" aside={!props.prompt && <small class="muted">As it was before the error</small>}>
      <div class="samples">
        {prompt.inputs.map((input) => (
          <label key={input.identifier}>
            <code>{input.identifier}</code>
            <input
              dir="auto"
              aria-label={`Sample value for ${input.identifier}`}
              placeholder={sample(input)}
              value={ownValue(typed, input.identifier) ?? ""}
              onInput={(event) => setTyped({ ...typed, [input.identifier]: event.currentTarget.value })}
            />
          </label>
        ))}
      </div>
      <Faults faults={faults} />
      {result && (
        <section class="preview" aria-label="Filled-in messages">
          <Messages messages={result.messages} syntax="none" />
        </section>
      )}
    </Panel>
  );
}
