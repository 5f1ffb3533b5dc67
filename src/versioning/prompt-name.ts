import { UsageError } from "../errors.js";

/** Matches `.prompt.yaml` and `.prompt.yml`, in any letter case. */
export const PROMPT_SUFFIX = /\.prompt\.ya?ml$/i;

const RULES: readonly { pattern: RegExp; reason: string }[] = [
  { pattern: /[@:]/, reason: "@ and : start the version in a reference" },
  { pattern: /[\p{Cc}\\]/u, reason: "it has a control character or a backslash" },
  { pattern: /(^|\/)\.{0,2}(\/|$)/, reason: "it must be a path below the prompts folder" },
  // Git refuses these in a tree, since they mean `.git` on Windows or macOS.
  { pattern: /(^|\/)(\.git|git~1)[. ]*(\/|$)/i, reason: "git keeps that name for itself" },
  { pattern: /[^/]{240}|^.{1000}/, reason: "it is too long for a file's name" },
];

/** Why a prompt cannot be called this, if it cannot. */
export function nameFault(name: string): string | undefined {
  return RULES.find(({ pattern }) => pattern.test(name))?.reason;
}

/** macOS and Linux spell accents differently in file names, so names are kept in one Unicode form. */
export function checkedName(name: string): string {
  const fault = nameFault(name);
  if (!fault) return name.normalize("NFC");
  throw new UsageError(`${JSON.stringify(name)} cannot be a prompt's name: ${fault}`, {
    hint: "choose a name such as triage or support/reply",
  });
}
