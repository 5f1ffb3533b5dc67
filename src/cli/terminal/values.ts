import { buffer } from "node:stream/consumers";
import { InvalidError, UsageError } from "../../base/errors.js";
import type { Input, Prompt } from "../../core/prompt/types.js";
import { PASS_EACH, type Values, valueFromText } from "../../core/template/values.js";
import { readUserFile } from "../../operations/read/files.js";
import type { Session } from "./session.js";

export interface ValueFlags {
  var?: string[];
  vars?: string;
}

/** What `--vars` gives, and over that each `--var`. */
export async function valuesFrom(session: Session, flags: ValueFlags, prompt: Prompt): Promise<Values> {
  const fromFile = flags.vars === undefined ? {} : await readValues(session, flags.vars, prompt);
  const inputs = new Map(prompt.inputs.map((input) => [input.identifier, input]));
  return { ...fromFile, ...Object.fromEntries((flags.var ?? []).map((pair) => readPair(inputs, pair))) };
}

/** Runs a step that fills in a prompt. If an input is missing, the hint says how a command line gives one. */
export async function namingValueFlags<T>(fill: () => Promise<T>): Promise<T> {
  const how = `${PASS_EACH} with --var NAME=VALUE (a map or list as JSON) or --vars FILE`;
  return fill().catch((error) => {
    if (!(error instanceof InvalidError && error.hint?.includes(PASS_EACH))) throw error;
    throw new InvalidError(
      error.problems.map((one) => ({ ...one, hint: one.hint?.replace(PASS_EACH, how) })),
    );
  });
}

async function readValues(session: Session, path: string, { inputs }: Prompt): Promise<Values> {
  const { parseValuesFile } = await import("../../core/parse/values-file.js");
  return path === "-"
    ? parseValuesFile(await buffer(process.stdin), "standard input", inputs)
    : parseValuesFile(readUserFile(path, session.cwd), path, inputs);
}

function readPair(inputs: Map<string, Input>, pair: string): [string, unknown] {
  const equals = pair.indexOf("=");
  if (equals < 1)
    throw new UsageError(`--var takes NAME=VALUE, not ${JSON.stringify(pair)}`, {
      hint: "such as --var name=Ada",
    });
  const name = pair.slice(0, equals);
  return [name, valueFromText(inputs.get(name), pair.slice(equals + 1))];
}
