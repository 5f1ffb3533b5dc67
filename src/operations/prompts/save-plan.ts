import {
  ConflictError,
  describeProblem,
  InvalidError,
  NotFoundError,
  UsageError,
} from "../../base/errors.js";
import { shellWord } from "../../base/text.js";
import { isInLine } from "../../core/version/version.js";
import type { Transaction } from "../../store/transaction.js";
import type { Checkout } from "../../store/worktree/checkout.js";
import { workingFiles } from "../../store/worktree/working-files.js";
import { nearby } from "../read/lookup.js";
import { refuseIfForeign } from "../read/sources.js";
import type { Finding } from "./assess.js";
import { type Survey, type SurveyOptions, survey } from "./survey.js";

export interface Plan extends Survey {
  /** The files that will be versions, and those that go into the commit. */
  edited: Finding[];
  toCommit: Finding[];
  remarks: (() => void)[];
}

/** Checks every file before anything is done, so that a save takes all of them or none. */
export async function planSave(
  tx: Transaction,
  checkout: Checkout,
  options: SurveyOptions & { strict?: boolean },
  releases: boolean,
): Promise<Plan> {
  const { repo } = tx;
  const { names, base, strict } = options;
  for (const name of names ?? []) refuseIfForeign(repo, name);
  if (base !== undefined && !/^\d+(\.\d+)?$/.test(base)) {
    throw new UsageError(`--base takes a major or minor line, not ${base}`, {
      hint: "such as --base 1 or --base 1.4",
    });
  }
  const { findings, retirements } = await survey(tx, checkout, options);
  const absent = names?.find((name) => !findings.some((finding) => finding.name === name));
  if (absent !== undefined) {
    throw new NotFoundError(`there is no prompt file for ${absent}`, {
      hint: nearby(
        absent,
        workingFiles(repo).map(({ name }) => name),
      ),
    });
  }

  const faults = findings
    .filter(({ state }) => strict || state === "invalid")
    .flatMap(({ problems }) => problems);
  if (faults.length > 0) throw new InvalidError(faults);

  // Off the release branch nothing becomes a version, so a file that is behind does no harm there.
  const isHeld = ({ advice, edit, dirty }: Finding): boolean => !!advice && (releases || !edit || !dirty);
  const taken = findings.filter((finding) => !isHeld(finding));
  const edited = taken.filter(({ edit, advice }) => edit && !advice);
  const held = findings.filter(isHeld);
  for (const finding of held)
    refuseIfMeant(finding, { named: !!names, alone: edited.length === 0, releases });
  for (const { name, edit } of edited) {
    if (base === undefined || !edit || isInLine(edit.version, base)) continue;
    throw new ConflictError(`${name} would become ${edit.version}, which is outside line ${base}`, {
      hint: `a fix on that line cannot be a ${edit.bump}; \`prompts diff ${shellWord(name)} ${base}\` shows what makes it one`,
    });
  }

  const toCommit = taken.filter(({ dirty }) => dirty);
  const warnings = taken.filter(({ dirty, edit }) => dirty || edit).flatMap(({ problems }) => problems);
  const remarks = [
    ...warnings.map((problem) => () => repo.warn(describeProblem(problem), problem.hint)),
    ...held.map(
      ({ advice }) =>
        () =>
          advice && repo.warn(advice.message, advice.hint),
    ),
  ];
  return { findings, retirements, edited, toCommit, remarks };
}

/** A file that nobody touched must not block the others. One that the user named or edited is refused. */
function refuseIfMeant(
  { state, dirty, path, advice }: Finding,
  { named, alone, releases }: Record<"named" | "alone" | "releases", boolean>,
): void {
  if (!advice) return;
  if (state === "skipped" && named)
    throw new InvalidError([
      { ...advice, message: advice.message.replace(`${path} is`, "it is"), file: path },
    ]);
  const isRefused = state === "behind" ? named || dirty : state === "older-line" && (named || dirty || alone);
  if (releases && isRefused) throw new ConflictError(advice.message, advice);
}
