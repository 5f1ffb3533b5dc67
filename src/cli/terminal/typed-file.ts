import type { Prompt } from "../../core/prompt/types.js";
import { readTypedPath, validPrompt } from "../../operations/read/prompt-file.js";
import type { Session } from "./session.js";

/** The prompt in a file that the user named by its path. Its warnings are told. */
export async function promptAt(
  session: Session,
  path: string,
  options?: { fetch: boolean },
): Promise<Prompt> {
  const reading = await readTypedPath(path, session.cwd, () => session.repo(options));
  for (const problem of reading.isValid ? reading.warnings : []) session.warn(problem);
  return validPrompt(reading);
}
