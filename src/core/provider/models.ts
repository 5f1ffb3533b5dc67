/** `openai` in `openai/gpt-4o`. */
export function providerOf(model: string): string | undefined {
  return /^([^/]+)\//.exec(model)?.[1];
}

/** Anthropic's API has no default for `max_tokens`, also where Bedrock or Vertex hosts it. */
export function needsTokenLimit(model: string): boolean {
  return /^(anthropic\/|claude-|[^/]*(bedrock|vertex)[^/]*\/.*claude)/.test(model);
}
