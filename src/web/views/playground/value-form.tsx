import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { childOf, type JsonObject, objectIn, ownValue, shortened } from "../../../base/json.js";
import { firstLine } from "../../../base/text.js";
import type { Input, Prompt } from "../../../core/prompt/types.js";
import { caseName } from "../../../core/suite/cells.js";
import { Button } from "../../parts/button.js";
import { Select } from "../../parts/fields.js";
import { evalsApi } from "../../state/evals.js";
import { isLoading, useLoad } from "../../state/live.js";
import { sampleText } from "../../state/samples.js";
import { useStored } from "../../state/stored.js";
import { ValueField } from "./value-field.js";
import { isGiven, type Typed, typedFrom } from "./values.js";

const MOST_CASES = 200;

/** Until something is typed, the values are those of the first case, or of the file's test data. */
export function useValueForm(
  name: string | undefined,
  prompt: Prompt | undefined,
  inputs: readonly Input[],
): { typed: Typed; form: JSX.Element | false; isPending: boolean } {
  const cases = useLoad(name ?? "", async () => (name ? (await evalsApi.cases(name, MOST_CASES)).rows : []));
  const rows = cases.data ?? [];
  const [stored, store] = useStored<Typed>(`samples:${name ?? ""}`);
  const [replaced, setReplaced] = useState<Typed>();
  const typed = stored ?? typedFrom(rows[0] ?? objectIn(childOf(prompt?.testData, 0)), inputs);

  const ofCases = rows.map((row) => typedFrom(row, inputs));
  const shown = ofCases.findIndex((one) =>
    inputs.every(({ identifier: id }) => ownValue(one, id) === ownValue(typed, id)),
  );
  const take = (at: string): void => {
    if (shown < 0) setReplaced(typed);
    store(ofCases[Number(at)]);
  };
  const form = inputs.length > 0 && (
    <div class="value-form">
      {rows.length > 0 && (
        <div class="value-source">
          <Select hideLabel label="Values from" value={String(shown)} onChange={take}>
            {shown < 0 && <option value="-1">Your own values</option>}
            {rows.map((row, at) => (
              <option key={at} value={at}>
                {caseLabel(row, at, ofCases[at])}
              </option>
            ))}
          </Select>
          {replaced && shown >= 0 && (
            <Button look="quiet" icon="undo" onClick={() => store(replaced)}>
              Your own
            </Button>
          )}
        </div>
      )}
      {inputs.map((input) => (
        <ValueField
          key={input.identifier}
          input={input}
          text={ownValue(typed, input.identifier) ?? ""}
          placeholder={isGiven(input, typed) ? "" : placeholderOf(input)}
          onInput={(text) => store({ ...typed, [input.identifier]: text })}
        />
      ))}
    </div>
  );
  return { typed, form, isPending: !stored && isLoading(cases) };
}

function placeholderOf(input: Input): string {
  return input.optional && input.default === undefined ? "Left out" : sampleText(input);
}

function caseLabel(row: JsonObject, at: number, typed: Typed = {}): string {
  const [longest = ""] = Object.values(typed).sort((a, b) => b.length - a.length);
  return `${caseName(row, at)} · ${shortened(firstLine(longest), 60)}`;
}
