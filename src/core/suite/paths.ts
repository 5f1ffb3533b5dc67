import { PROMPT_SUFFIX } from "../version/prompt-name.js";

export const SUITE_SUFFIX = /\.eval\.ya?ml$/;

const DATA_ENDING = /\.(csv|tsv|jsonl|json|ya?ml)$/i;

export type DataFormat = "table" | "lines" | "json" | "yaml";

const FORMAT_BY_ENDING: Record<string, DataFormat> = {
  csv: "table",
  tsv: "table",
  jsonl: "lines",
  json: "json",
  yaml: "yaml",
  yml: "yaml",
};

export function dataFormatOf(path: string): DataFormat | undefined {
  return FORMAT_BY_ENDING[DATA_ENDING.exec(path)?.[1]?.toLowerCase() ?? ""];
}

/** Where the suite of the prompt at this path may be. A new one goes to the first. */
export function suitePathsFor(promptPath: string): [string, string] {
  const stem = promptPath.replace(PROMPT_SUFFIX, "");
  return [`${stem}.eval.yaml`, `${stem}.eval.yml`];
}

/** A path that a suite names, as seen from the repo's root. Nothing where it leads outside the repo's files. */
export function pathFromSuite(suiteFile: string, written: string): string | undefined {
  if (/^([\\/]|[a-z]+:)|\p{Cc}/iu.test(written)) return undefined;
  const steps = suiteFile.split("/").slice(0, -1);
  for (const step of written.split(/[\\/]/)) {
    if (step.toLowerCase() === ".git") return undefined;
    if (step !== "..") steps.push(...(step === "" || step === "." ? [] : [step]));
    else if (steps.pop() === undefined) return undefined;
  }
  return steps.join("/") || undefined;
}

/** A command's word, split where a file's path would start: `--rules=` and `rules.json`. */
export function splitOption(word: string): [option: string, path: string] {
  const option = /^--?[\w-]+=/.exec(word)?.[0] ?? "";
  return [option, word.slice(option.length)];
}
