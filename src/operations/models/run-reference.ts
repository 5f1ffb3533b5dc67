import { describeProblem } from "../../base/errors.js";
import type { Values } from "../../core/template/values.js";
import type { Repo } from "../../store/repo/repo.js";
import { draftFile } from "../working/draft-file.js";
import { valuesOfCase } from "./cases.js";
import { type RunOptions, type RunResult, runPrompt } from "./run.js";
import { draftSubject, findSubject } from "./subject.js";

interface ReferenceOptions extends RunOptions {
  /** Stands for the file of the prompt that is named, which need not exist. */
  text?: string;
  /** On top of those of the case. */
  values?: Values;
  case?: number | string;
  /** Is told when all is read, and only the call is left. */
  onFound?: () => void;
}

/** A run as the server and MCP ask for it. */
export async function runReference(
  repo: Repo,
  reference: string,
  { text, values, case: wanted, onFound, ...options }: ReferenceOptions,
): Promise<RunResult> {
  const subject = await (text === undefined
    ? findSubject(repo, reference)
    : draftSubject(repo, draftFile(repo, reference, text)));
  const ofCase = wanted === undefined ? {} : await valuesOfCase(repo, subject, String(wanted));
  onFound?.();
  return runPrompt(
    subject,
    { ...ofCase, ...values },
    {
      onWarning: (warning) => repo.warn(describeProblem(warning), warning.hint),
      ...options,
    },
  );
}
