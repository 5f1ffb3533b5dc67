import type { Input, Prompt } from "../prompt/types.js";

/**
 * Today's rules may find more in a text than those under which its major was begun. What they would newly demand
 * of a caller waits for the next major: such an input stays as `stored` has it. Gives `prompt` itself if none does.
 */
export function withEarlierInputs(prompt: Prompt, stored: Prompt): Prompt {
  const earlier = new Map(stored.inputs.map((input) => [input.identifier, input]));
  const inputs = prompt.inputs.map((input) => askingNoMore(input, earlier.get(input.identifier)));
  return inputs.every((input, at) => input === prompt.inputs[at]) ? prompt : { ...prompt, inputs };
}

function askingNoMore(input: Input, earlier: Input | undefined): Input {
  if (!earlier) return input.optional ? input : { ...input, optional: true };
  if (!asksMore(input, earlier) && !namesOtherFields(input, earlier)) return input;
  const { fields: _, lookups: __, ...rest } = input;
  const { type, optional, fields, lookups } = earlier;
  return {
    ...rest,
    type,
    ...(optional && { optional }),
    ...(fields && { fields }),
    ...(lookups && { lookups }),
  };
}

function asksMore(input: Input, earlier: Input): boolean {
  const needed = new Set(neededOf(earlier));
  return (
    (input.type !== earlier.type && input.type !== "str") ||
    (!input.optional && earlier.optional === true) ||
    neededOf(input).some((path) => !needed.has(path))
  );
}

/** Fields that callers may leave out are in their generated types, which a patch must not change. */
function namesOtherFields(input: Input, earlier: Input): boolean {
  const named = ({ fields, lookups }: Input): string => JSON.stringify([fields, lookups]);
  return input.type === earlier.type && !asksMore(earlier, input) && named(input) !== named(earlier);
}

function neededOf({ fields = [], lookups = [] }: Input): string[] {
  return [...fields, ...lookups].filter((path) => !path.endsWith("?"));
}
