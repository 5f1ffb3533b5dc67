/** Far above real use, and low enough that a runaway file or template is refused quickly. */
export const LIMITS = {
  fileBytes: 10_000_000,
  lines: 500_000,
  /** Levels of maps and lists in a file, and of blocks in a template. */
  nesting: 100,
  /** Values in a file, with aliases expanded. */
  values: 100_000,
  /** Words, spaces and punctuation marks of YAML: what that many values usually take. */
  yamlTokens: 500_000,
  /** Characters of text in a file, with aliases expanded. */
  characters: 20_000_000,
  /** Levels of fragments that include one another. */
  includeDepth: 20,
  /** Characters that includes add to one prompt. */
  includedCharacters: 5_000_000,
  /** Characters between one pair of braces. */
  expression: 5_000,
  /** Variables and tags in one message that needs Liquid. */
  liquidTokens: 20_000,
  /** Characters and list items that Liquid may make for one message, loop ranges included. */
  liquidOutput: 10_000_000,
  /** For all the messages of one request. */
  liquidMilliseconds: 3_000,
  /** Characters in one rendered request. */
  output: 50_000_000,
} as const;

export function figure(amount: number): string {
  return String(amount).replace(/\B(?=(\d{3})+$)/g, ",");
}
