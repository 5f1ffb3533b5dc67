import { describeProblem, InvalidError } from "../../../base/errors.js";
import { count } from "../../../base/text.js";
import { FRAGMENT_SUFFIX } from "../../../core/fragments/names.js";
import { withFewRepeats } from "../../../core/fragments/repeats.js";
import { SUITE_SUFFIX } from "../../../core/suite/paths.js";
import {
  type Verdict,
  validateAll,
  validateFragmentAt,
  validateNamed,
  validateSuiteAt,
  verdictOf,
} from "../../../operations/prompts/validate.js";
import { isPath } from "../../../operations/read/files.js";
import { readTypedPath } from "../../../operations/read/prompt-file.js";
import type { Repo } from "../../../store/repo/repo.js";
import type { Session } from "../../terminal/session.js";

export async function run(
  session: Session,
  words: string[],
  { strict }: { strict?: boolean },
): Promise<void> {
  const openRepo = (): Promise<Repo> => session.repo({ fetch: false });
  const verdicts: Verdict[] = words.length === 0 ? await validateAll(await openRepo()) : [];
  for (const word of words) {
    if (SUITE_SUFFIX.test(word) || FRAGMENT_SUFFIX.test(word)) {
      const validateAt = SUITE_SUFFIX.test(word) ? validateSuiteAt : validateFragmentAt;
      verdicts.push(...(await validateAt(await openRepo(), word, session.cwd)));
      continue;
    }
    const named = isPath(word, session.cwd)
      ? undefined
      : await validateNamed(await openRepo(), word.normalize("NFC"));
    verdicts.push(...(named ?? [verdictOf(word, await readTypedPath(word, session.cwd, openRepo))]));
  }

  const warnings = withFewRepeats(verdicts.flatMap((verdict) => verdict.warnings));
  const errors = [
    ...withFewRepeats(verdicts.flatMap((verdict) => verdict.errors)),
    ...(strict ? warnings : []),
  ];
  const notes = verdicts.flatMap((verdict) => verdict.notes);
  for (const note of notes)
    session.remark({ level: "note", message: describeProblem(note), hint: note.hint });
  for (const problem of strict ? [] : warnings) session.warn(problem);
  if (errors.length > 0) throw new InvalidError(errors);

  await session.print(
    { valid: true, files: verdicts.map(({ file }) => file), warnings, notes },
    ({ files }) => {
      if (files.length === 0) return "There are no prompt files.";
      const remarks = warnings.length > 0 ? `, with ${count(warnings.length, "warning")}` : "";
      return `${count(files.length, "file is", "files are")} valid${remarks}.`;
    },
  );
}
