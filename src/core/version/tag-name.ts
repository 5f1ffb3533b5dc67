import { UsageError } from "../../base/errors.js";
import { readSelector } from "./reference.js";

const RULES: readonly { broken: (tag: string) => boolean; reason: string }[] = [
  {
    broken: (tag) => tag === "latest",
    reason: "it always means the highest version, so it cannot be changed",
  },
  {
    broken: (tag) => !/^[a-z0-9._-]+$/.test(tag),
    reason: "it may have only lower-case letters, digits, ., _ and -",
  },
  { broken: (tag) => tag.length > 100, reason: "it is longer than 100 characters" },
  { broken: (tag) => /^[.-]|\.\.|\.$|\.lock$/.test(tag), reason: "git does not allow it as a branch's name" },
  {
    broken: (tag) => readSelector(tag, ":")?.kind !== "tag" || /^prompt_|^\d+(\.\d+)*$/.test(tag),
    reason: "it reads as a number, version, range or id",
  },
];

/** Why a tag cannot be called this, if it cannot. */
export function tagFault(tag: string): string | undefined {
  const rule = RULES.find(({ broken }) => broken(tag));
  return rule && `${JSON.stringify(tag)} cannot be a tag: ${rule.reason}`;
}

export function isTagName(tag: string): boolean {
  return tagFault(tag) === undefined;
}

export function checkTagName(tag: string): void {
  const fault = tagFault(tag);
  if (fault) throw new UsageError(fault, { hint: "choose a name such as canary or eu-production" });
}
