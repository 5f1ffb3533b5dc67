// Plain JavaScript may pass anything. A slip is named here, before it can fail somewhere deep and look like our bug.

import { UsageError } from "../base/errors.js";
import { isObject, ownValue, sketch } from "../base/json.js";

const isText = (value: unknown): boolean => typeof value === "string";
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);

const KINDS = {
  boolean: { wanted: "true or false", fits: (value) => typeof value === "boolean" },
  text: { wanted: "text", fits: isText },
  texts: { wanted: "a list of texts", fits: isTexts },
  "text or texts": { wanted: "text, or a list of texts", fits: (value) => isText(value) || isTexts(value) },
  object: { wanted: "an object", fits: isObject },
  person: {
    wanted: "an object with a name and an email",
    fits: (value) => isObject(value) && isText(value.name) && isText(value.email),
  },
} satisfies Record<string, { wanted: string; fits(value: unknown): boolean }>;

type Kind = keyof typeof KINDS;

/** Each method's parameters in order. A `?` marks one that may be left out. */
const SIGNATURES: Record<string, Record<string, Kind>> = {
  versions: { name: "text" },
  create: { name: "text", fields: "object" },
  update: { name: "text", fields: "object" },
  restore: { reference: "text", "options?": "object" },
  delete: { name: "text", "options?": "object" },
  diff: { name: "text", "from?": "text", "to?": "text" },
  "tags.create": { tag: "text", "options?": "object" },
  "tags.rename": { from: "text", to: "text", "options?": "object" },
  "tags.delete": { tag: "text", "options?": "object" },
  "tags.assign": { tag: "text", references: "text or texts", "options?": "object" },
  "tags.unassign": { tag: "text", name: "text", "options?": "object" },
  "tags.promote": { from: "text", to: "text", "options?": "object" },
  "tags.rollback": { tag: "text", "options?": "object" },
};

/** Options that mean the same in every method that has them. */
const OPTIONS: Record<string, Kind> = {
  author: "person",
  commitMessage: "text",
  dryRun: "boolean",
  message: "text",
  name: "text",
  names: "texts",
  push: "boolean",
  tags: "texts",
};

export function checkArguments(method: string, args: readonly unknown[]): void {
  const parameters = Object.entries(ownValue(SIGNATURES, method) ?? {});
  const check = (name: string, kind: Kind, value: unknown): void => {
    if (KINDS[kind].fits(value)) return;
    throw new UsageError(`${method}: ${name} must be ${KINDS[kind].wanted}, not ${sketch(value)}`, {
      hint: `call it as ${method}(${parameters.map(([parameter]) => parameter).join(", ")})`,
    });
  };
  for (const [index, [name, kind]] of parameters.entries()) {
    const value = args[index];
    if (value === undefined && name.endsWith("?")) continue;
    check(name.replace("?", ""), kind, value);
    for (const [option, wanted] of isObject(value) ? Object.entries(OPTIONS) : []) {
      const given = Object(value)[option];
      // Among a prompt's fields, `name` is the title, which the file's own rules check.
      if (given != null && !(name === "fields" && option === "name")) check(option, wanted, given);
    }
  }
}

/** The same methods, where each one that `SIGNATURES` lists checks its arguments first. */
export function withChecks<Methods extends object>(methods: Methods, prefix = ""): Methods {
  const checked = Object.entries(methods).map(([key, member]) => {
    if (isObject(member)) return [key, withChecks(member, `${key}.`)];
    if (!ownValue(SIGNATURES, prefix + key)) return [key, member];
    const method = async (...args: unknown[]): Promise<unknown> => {
      checkArguments(prefix + key, args);
      return member(...args);
    };
    return [key, method];
  });
  return Object.fromEntries(checked);
}

export function fallbackAsJson(fallback: unknown): string {
  const hint = "give text, or a prompt file's fields";
  if (!isText(fallback) && !isObject(fallback))
    throw new UsageError(`the fallback cannot be ${sketch(fallback)}`, { hint });
  try {
    return JSON.stringify(fallback);
  } catch (cause) {
    throw new UsageError(`the fallback is not plain data: ${Object(cause).message}`, { hint, cause });
  }
}
