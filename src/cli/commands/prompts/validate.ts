import { InvalidError } from "../../../base/errors.js";
import { count } from "../../../base/text.js";
import {
  type Verdict,
  validateAll,
  validateContent,
  validateNamed,
} from "../../../operations/prompts/validate.js";
import { isPath, readUserFile } from "../../../operations/read/files.js";
import type { Session } from "../../terminal/session.js";

export async function run(
  session: Session,
  words: string[],
  { strict }: { strict?: boolean },
): Promise<void> {
  const verdicts: Verdict[] =
    words.length === 0 ? await validateAll(await session.repo({ fetch: false })) : [];
  for (const word of words) {
    const named = isPath(word, session.cwd)
      ? undefined
      : await validateNamed(await session.repo({ fetch: false }), word.normalize("NFC"));
    verdicts.push(named ?? validateContent(readUserFile(word, session.cwd), word));
  }

  const warnings = verdicts.flatMap((verdict) => verdict.warnings);
  const errors = [...verdicts.flatMap((verdict) => verdict.errors), ...(strict ? warnings : [])];
  for (const problem of strict ? [] : warnings) session.warn(problem);
  if (errors.length > 0) throw new InvalidError(errors);

  await session.print({ valid: true, files: verdicts.map(({ file }) => file), warnings }, ({ files }) => {
    if (files.length === 0) return "There are no prompt files.";
    const remarks = warnings.length > 0 ? `, with ${count(warnings.length, "warning")}` : "";
    return `${count(files.length, "file is", "files are")} valid${remarks}.`;
  });
}
