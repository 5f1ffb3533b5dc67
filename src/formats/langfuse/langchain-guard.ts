// `getLangchainPrompt()` of the npm clients turns `{{name}}` into LangChain's `{name}`, and would pass all other
// Mustache on to the model. The server cannot tell which method will be called, so such a text gets a comment.
// `compile` drops it, and LangChain stops at it, for lack of a value.

const GUARD = "{{! {this_prompt_needs_compile_instead_of_getLangchainPrompt} }}";
const MORE_THAN_A_NAME = /\{\{(?!\w+\}\})/;

/** It stands beside another tag, so that Mustache drops no line that it would have kept. */
export function guarded(text: string): string {
  return text.replace(MORE_THAN_A_NAME, `${GUARD}$&`);
}

export function unguarded(text: string): string {
  return text.replaceAll(GUARD, "");
}
