import { StorageError } from "../../base/errors.js";

/** A check of stored JSON. Anyone who can push can write the ledger, so nothing in it is taken on trust. */
export type Shape = (value: unknown) => boolean;

export const text: Shape = (value) => typeof value === "string";
export const whole: Shape = (value) => Number.isSafeInteger(value) && Number(value) >= 0;

export function textThat(holds: (value: string) => boolean): Shape {
  return (value) => typeof value === "string" && holds(value);
}

export function matching(pattern: RegExp): Shape {
  return textThat((value) => pattern.test(value));
}

export function optional(shape: Shape): Shape {
  return (value) => value === undefined || value === null || shape(value);
}

export function list(shape: Shape): Shape {
  return (value) => Array.isArray(value) && value.every(shape);
}

/** Further fields are allowed, so that a later release can add some without a new format. */
export function fields(shapes: Record<string, Shape>): Shape {
  const entries = Object.entries(shapes);
  return (value) =>
    typeof value === "object" &&
    value !== null &&
    entries.every(([key, shape]) => shape(Reflect.get(value, key)));
}

export function damaged(place: string, cause: string): StorageError {
  return new StorageError(`${place} is damaged: ${cause}`, {
    hint: "run `prompts doctor` to see how to mend it",
  });
}

/** `place` names the file the way `git show` takes it. */
export function decode<T>(bytes: Buffer | undefined, shape: Shape, place: string): T {
  if (!bytes) throw damaged(place, "it is missing");
  let value: unknown;
  try {
    value = JSON.parse(bytes.toString());
  } catch {
    throw damaged(place, "it is not JSON");
  }
  if (!shape(value)) throw damaged(place, "a field is missing, or has a value that is not allowed");
  return value as T;
}

/** JSON with each field, and each item of a list, on a line of its own: a change shows well in `git log -p`. */
export function encode(record: object): string {
  const lines = Object.entries(record)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => {
      const items = Array.isArray(value) ? value.map((item) => `\n    ${JSON.stringify(item)}`) : [];
      return `  ${JSON.stringify(key)}: ${items.length > 0 ? `[${items.join(",")}\n  ]` : JSON.stringify(value)}`;
    });
  return `{\n${lines.join(",\n")}\n}\n`;
}
