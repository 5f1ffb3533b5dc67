import {
  ConflictError,
  InvalidError,
  NotFoundError,
  type Problem,
  type PromptsError,
} from "../../base/errors.js";
import { asProblem, asSentence } from "../../core/plan/advice.js";
import type { Edit } from "../../core/plan/edit.js";
import { type FilePlan, isVersioned } from "../../core/plan/files.js";
import { canonicalJson } from "../../core/prompt/canonical-json.js";
import { sha256, type VersionRecord } from "../../store/ledger/records.js";

/** What a read of working files makes of one file. With no field, the newest version is the file. */
export interface Treatment {
  /** The version to add for it. */
  unsaved?: Edit & { file: Buffer };
  /** The warnings about that edit. */
  problems?: readonly Problem[];
  /** Why a read that would see it fails. */
  fault?: PromptsError;
  /** A save would pass over it, so its fault concerns only those who ask for it by name. */
  isLeftOut?: boolean;
  warning?: { message: string; hint?: string };
}

interface Context {
  versions: readonly VersionRecord[];
  /** In a shallow clone, a file that is up to date can look behind. */
  lacksHistory: boolean;
}

export function treatmentOf(plan: FilePlan, context: Context): Treatment {
  if (isVersioned(plan)) return { unsaved: { ...plan.edit, file: plan.content }, problems: plan.problems };
  if (plan.state === "invalid") return { fault: new InvalidError(plan.problems) };
  if (!("advice" in plan)) return {};
  if ("edit" in plan) return ofOutdated(plan, context);
  const { message, hint } = asSentence(plan.advice);
  const fault =
    plan.state === "skipped"
      ? new InvalidError([asProblem(plan.advice, plan.path)])
      : new NotFoundError(message, { hint });
  return { fault, isLeftOut: true };
}

/** Someone else has saved the prompt since this checkout had it. */
function ofOutdated(
  { content: file, edit, advice, uncommitted }: Extract<FilePlan, { edit: Edit; advice: object }>,
  { versions, lacksHistory }: Context,
): Treatment {
  const warning = asSentence(advice);
  const digests = [sha256(canonicalJson(edit.prompt)), file && sha256(file)];
  const isOldVersion = versions.some(
    ({ digest, fileDigest }) => digests.includes(digest) || digests.includes(fileDigest),
  );
  // A merge would replace an untouched file with the newest text.
  if (!file || (isOldVersion && !uncommitted)) return { warning };
  // The major may be the other side's doing, and then no number would tell the truth about this edit.
  if (edit.bump === "major" && !lacksHistory) return { fault: new ConflictError(warning.message, warning) };
  return { unsaved: { ...edit, file }, warning };
}
