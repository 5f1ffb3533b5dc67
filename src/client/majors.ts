import { ConflictError } from "../errors.js";
import { own } from "../prompt/json.js";
import { formatSelector } from "../versioning/reference.js";
import { majorOf, type Version } from "../versioning/version.js";
import type { Wanted } from "./reader.js";
import type { Majors } from "./typed.js";

/** The compiler took a tag's major on trust, so it is checked here. A pin shows its own. */
export function checkMajor(majors: Majors, { name, selector }: Wanted, { version }: Version): void {
  if (selector.kind !== "tag" && selector.kind !== "latest") return;
  const typed = own(own(majors, name), selector.kind === "tag" ? selector.tag : "latest");
  if (typed === undefined || typed === majorOf(version)) return;
  throw new ConflictError(
    `${name}${formatSelector(selector)} is at ${version}, but the types were made for major ${typed}`,
    { hint: `run \`prompts types\` and mend what no longer compiles, or ask for ${name}@${typed}.X.X` },
  );
}
