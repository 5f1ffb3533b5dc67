import { byText } from "../../base/text.js";
import { expand, IncludeFault } from "../../core/fragments/expand.js";
import { Fragments } from "../../core/fragments/fragments.js";
import type { InputType } from "../../core/prompt/types.js";
import { readTemplate } from "../../core/template/template.js";
import { contractOf, stepsOf, type Use } from "../../core/template/uses.js";
import { type DeclaredInput, type Translated, untranslatable } from "./translated.js";

const EXPLANATION =
  "{% # A missing field of these inputs is left blank. Remove a line to make that an error. -%}\n";

/**
 * Most template languages write nothing for a value or a field that is missing, where we refuse to render.
 * This gives a translation that leniency. An input takes any value, unless `typeOf` narrows it.
 */
export function allowMissing(
  text: string,
  fragments: ReadonlyMap<string, string>,
  typeOf: (input: string) => InputType | undefined,
): Pick<Translated, "text" | "inputs"> {
  const strict = [...usesByInput(text, fragments)].filter(([name, uses]) => needsFields(uses, typeOf(name)));
  // No field is required of a name that may have been assigned, even the value that it had already.
  const lines = strict
    .map(([name]) => `{% if ${name} == nil %}{% assign ${name} = nil %}{% endif -%}\n`)
    .join("");
  const opening =
    lines && EXPLANATION + (/^(?:\s|\{%-? include )/.test(text) ? lines.replace(/-%\}\n$/, "%}") : lines);

  const inputs = [...usesByInput(opening + text, fragments)].flatMap(
    ([identifier, uses]): DeclaredInput[] => {
      const type = typeOf(identifier) ?? "str";
      const isImplied = type === contractOf(uses, {}).type;
      return isImplied && uses.every(({ optional }) => optional)
        ? []
        : [{ identifier, ...(!isImplied && { type }), optional: true }];
    },
  );
  return { text: opening + text, inputs };
}

function usesByInput(text: string, fragments: ReadonlyMap<string, string>): Map<string, Use[]> {
  const {
    uses,
    errors: [fault],
  } = readTemplate(expanded(text, fragments), "liquid");
  if (fault) throw tooMuch(fault.message);
  const byInput = new Map<string, Use[]>();
  for (const use of uses.sort((a, b) => byText(a.name, b.name))) {
    if (!byInput.get(use.name)?.push(use)) byInput.set(use.name, [use]);
  }
  return byInput;
}

function expanded(text: string, fragments: ReadonlyMap<string, string>): string {
  try {
    return expand(text, Fragments.ofTexts(fragments)).text;
  } catch (error) {
    throw error instanceof IncludeFault ? tooMuch(error.message) : error;
  }
}

/** A template can be sound, and yet pass one of our limits. */
function tooMuch(cause: string): Error {
  return untranslatable("this template", `in Liquid, ${cause}`, {});
}

function needsFields(uses: Use[], type: InputType | undefined): boolean {
  const { fields, lookups } = contractOf(uses, { type });
  // An index asks nothing of a list.
  return [...fields, ...lookups].some(
    (path) => !path.endsWith("?") && stepsOf(path).some((step) => !step.startsWith("[")),
  );
}
