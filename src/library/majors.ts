import { ConflictError } from "../base/errors.js";
import { ownValue } from "../base/json.js";
import { formatSelector } from "../core/version/reference.js";
import { majorOf, type Version } from "../core/version/version.js";
import type { Wanted } from "./reader.js";
import type { Majors } from "./typed.js";

/** The compiler took a tag's major on trust, so it is checked here. A pin shows its own. */
export function checkMajor(majors: Majors, { name, selector }: Wanted, { version }: Version): void {
  if (selector.kind !== "tag" && selector.kind !== "latest") return;
  const typed = ownValue(ownValue(majors, name), selector.kind === "tag" ? selector.tag : "latest");
  if (typed === undefined || typed === majorOf(version)) return;
  throw new ConflictError(
    `${name}${formatSelector(selector)} is at ${version}, but the types were made for major ${typed}`,
    { hint: `run \`prompts types\` and mend what no longer compiles, or ask for ${name}@${typed}.X.X` },
  );
}
