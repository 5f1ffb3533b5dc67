import { UsageError } from "../../base/errors.js";

/** Matches `.prompt.yaml` and `.prompt.yml`, in any letter case. */
export const PROMPT_SUFFIX = /\.prompt\.ya?ml$/i;

const rules = (): { pattern: RegExp; reason: string }[] => [
  { pattern: /[@:]/, reason: "@ and : start the version in a reference" },
  { pattern: /[\p{Cc}\\]/u, reason: "it has a control character or a backslash" },
  // A name, or its first folder, is a key in the config.
  { pattern: /^__proto__(\/|$)/, reason: "JavaScript gives __proto__ a meaning of its own" },
  { pattern: /\p{Cs}/u, reason: "it is not valid Unicode" },
  { pattern: /(^|\/)\.{0,2}(\/|$)/, reason: "it must be a path below the prompts folder" },
  // Git refuses these in a tree, since they are its own files, or mean them on Windows or macOS.
  {
    pattern: /(^|\/)((\.git|git~1)[. ]*(\/|$)|\.git(modules|attributes)[. ]*\/)/i,
    reason: "git keeps that name for itself",
  },
];

/** A file's name has at most 255 bytes, of which the suffix and a temporary file's ending take some. */
const TOO_LONG = /[^/]{221}|^.{1000}/;

/** Breaks no rule. Most names are so, and the rules take a millisecond to compile. */
const PLAIN = /^[a-z\d][\w-]{0,99}(?:\/[a-z\d][\w-]{0,99}){0,8}$/i;

/** Why a prompt cannot be called this, if it cannot. */
export function nameFault(name: string): string | undefined {
  if (PLAIN.test(name)) return undefined;
  const asBytes = name.replace(/[^ -~]/gu, (character) =>
    "x".repeat(new TextEncoder().encode(character).length),
  );
  if (TOO_LONG.test(asBytes)) return "it is too long for a file's name";
  // macOS ignores these characters in a file's name.
  const visible = name.replace(/[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g, "");
  return rules().find(({ pattern }) => pattern.test(visible))?.reason;
}

/** macOS and Linux spell accents differently in file names, so names are kept in one Unicode form. */
export function checkedName(name: string): string {
  const fault = nameFault(name);
  if (!fault) return name.normalize("NFC");
  throw new UsageError(`${JSON.stringify(name)} cannot be a prompt's name: ${fault}`, {
    hint: "choose a name such as triage or support/reply",
  });
}
