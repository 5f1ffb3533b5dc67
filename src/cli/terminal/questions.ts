import inquirer from "inquirer";
import { printable } from "../../base/text.js";

/** Questions go to stderr, so that a result can still be piped. */
const prompt = inquirer.createPromptModule({ output: process.stderr });

/** Longer lists are narrowed by typing. */
const MOST_TO_SCROLL = 12;

export async function ask(
  message: string,
  { suggestion, check }: { suggestion?: string; check?: (answer: string) => string | undefined } = {},
): Promise<string> {
  const validate = (answer: string): string | true => check?.(answer.trim()) ?? true;
  const { answer } = await prompt<{ answer: string }>([
    { type: "input", name: "answer", message, default: suggestion, validate },
  ]);
  return answer.trim();
}

export async function confirm(message: string): Promise<boolean> {
  const { answer } = await prompt<{ answer: boolean }>([
    { type: "confirm", name: "answer", message: printable(message), default: false },
  ]);
  return answer;
}

export async function pick(message: string, names: readonly string[]): Promise<string> {
  const choices = names.map((value) => ({ value, name: printable(value) }));
  const source = (typed = ""): typeof choices =>
    choices.filter(({ value }) => value.toLowerCase().includes(typed.toLowerCase()));
  const { answer } = await prompt<{ answer: string }>([
    names.length > MOST_TO_SCROLL
      ? { type: "search", name: "answer", message, source }
      : { type: "select", name: "answer", message, choices },
  ]);
  return answer;
}
