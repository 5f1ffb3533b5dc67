import * as inquirer from "@inquirer/prompts";
import { printable } from "../../base/text.js";

/** Questions go to stderr, so that a result can still be piped. */
const STREAMS = { output: process.stderr };

/** Longer lists are narrowed by typing. */
const MOST_TO_SCROLL = 12;

export async function ask(
  message: string,
  { suggestion, check }: { suggestion?: string; check?: (answer: string) => string | undefined } = {},
): Promise<string> {
  const validate = (answer: string): string | true => check?.(answer.trim()) ?? true;
  return (await inquirer.input({ message, default: suggestion, validate }, STREAMS)).trim();
}

export function confirm(message: string): Promise<boolean> {
  return inquirer.confirm({ message: printable(message), default: false }, STREAMS);
}

export function pick(message: string, names: readonly string[]): Promise<string> {
  const choices = names.map((value) => ({ value, name: printable(value) }));
  const source = (typed = ""): typeof choices =>
    choices.filter(({ value }) => value.toLowerCase().includes(typed.toLowerCase()));
  return names.length > MOST_TO_SCROLL
    ? inquirer.search({ message, source }, STREAMS)
    : inquirer.select({ message, choices }, STREAMS);
}
