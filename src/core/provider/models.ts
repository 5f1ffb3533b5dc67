/** `openai` in `openai/gpt-4o`. */
export function providerOf(model: string): string | undefined {
  return /^([^/]+)\//.exec(model)?.[1];
}

/** Anthropic's API has no default for `max_tokens`, also where Bedrock or Vertex hosts it. */
export function needsTokenLimit(model: string): boolean {
  return /^(anthropic\/|claude-|[^/]*(bedrock|vertex)[^/]*\/.*claude)/.test(model);
}

/** Other servers take the prefix `openai/` too, so the name tells. Azure's names are the user's own. */
export function isOpenAIModel(model: string): boolean {
  return /^(azure\/|(openai\/)?(ft:)?(gpt-(?!oss)|chatgpt-|o\d))/.test(model);
}

/** 4.5 for `claude-sonnet-4-5-20250929`. Any other name gives NaN, so that no rule for a generation applies. */
export function generationOf(model: string): number {
  const [, major, minor = 0] = /claude-(?:[a-z]+-)?(\d)(?:[-.](\d)(?!\d))?/.exec(model) ?? [];
  return Number(`${major}.${minor}`);
}

/** Earlier Claudes take a last message of the assistant's for the start of their answer. */
export function refusesPrefill(model: string): boolean {
  return generationOf(model) >= 4.6;
}
