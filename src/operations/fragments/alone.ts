import { InvalidError, type Problem } from "../../base/errors.js";
import type { Fragments } from "../../core/fragments/fragments.js";
import { fragmentNameFault, includeTag } from "../../core/fragments/names.js";
import { promptFrom } from "../../core/parse/parse.js";

/** What the rules find in a fragment by itself. Where a prompt uses it, that prompt's reading tells. */
export function examineFragment(
  name: string,
  fragments: Fragments,
): { errors: Problem[]; warnings: Problem[] } {
  const file = fragments.pathOf(name);
  const fault = fragmentNameFault(name);
  if (fault) {
    const message = `its name cannot be a fragment's: ${fault}`;
    return { errors: [{ file, message, hint: "rename the file" }], warnings: [] };
  }
  const inIt = ({ includedFrom, field: _, ...problem }: Problem): Problem =>
    includedFrom
      ? { ...problem, ...(includedFrom.length > 1 && { includedFrom: includedFrom.slice(1) }) }
      : { ...problem, file };
  try {
    const { warnings } = promptFrom(
      { messages: [{ role: "user", content: includeTag(name) }] },
      file,
      fragments,
    );
    return { errors: [], warnings: warnings.map(inIt) };
  } catch (error) {
    if (!(error instanceof InvalidError)) throw error;
    return { errors: error.problems.map(inIt), warnings: [] };
  }
}
