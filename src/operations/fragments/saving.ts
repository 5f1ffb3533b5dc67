// A fragment's part in a save.

import { ConflictError, describeProblem } from "../../base/errors.js";
import { shellWord } from "../../base/text.js";
import type { FilePlan } from "../../core/plan/files.js";
import type { Accepted } from "../../core/plan/save.js";
import type { Store } from "../../store/store.js";
import type { Checkout, FileChange } from "../../store/worktree/checkout.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import type { FragmentChange } from "./changes.js";
import { fragmentStatuses } from "./status.js";

export interface FragmentRequest {
  /** With `names`: these fragments too, and their users. */
  fragmentNames?: readonly string[];
  /** A write of one prompt's text, which must change no other prompt. */
  isAlone?: boolean;
  /** A write of this one file, which must commit no edit that someone has left in another. */
  onlyFile?: string;
}

interface Request extends FragmentRequest {
  names?: readonly string[];
  base?: string;
  releases: boolean;
  proposedFragment?: FileChange;
}

/** Adds to a save of some prompts the other users of their edited fragments. */
export async function withCompany<Asked extends Request>(
  store: Store,
  checkout: Checkout,
  asked: Asked,
): Promise<Asked & { source: CheckoutFiles; joined: ReadonlySet<string> }> {
  const source = await CheckoutFiles.of(store.repo);
  const unchanged = { ...asked, source, joined: new Set<string>() };
  const { names, fragmentNames, isAlone } = asked;
  if (!names || isAlone) return unchanged;
  const fragments = (await source.fragments()).with(asked.proposedFragment);
  if (!fragmentNames?.length && fragments.files.size + (await checkout.fragments()).files.size === 0)
    return unchanged;

  const { companyOf } = await import("./company.js");
  const catchesUp = asked.releases && asked.base === undefined;
  return {
    ...unchanged,
    ...(await companyOf(store, checkout, { source, fragments }, { names, fragmentNames, catchesUp })),
  };
}

/** Every changed fragment, or for a save of some prompts, those named and those that the prompts use. */
export async function fragmentsToCommit(
  facts: Parameters<typeof fragmentStatuses>[0],
  files: readonly FilePlan[],
  { names, fragmentNames = [], isAlone }: Request,
): Promise<{ fragmentFiles: FragmentChange[]; warnings: Accepted["warnings"] }> {
  const wanted = new Set([...fragmentNames, ...files.flatMap(({ fragments }) => fragments?.used ?? [])]);
  const fragmentFiles = [...facts.fragmentChanges.values()].filter(({ name }) => !names || wanted.has(name));
  const edited = isAlone ? fragmentFiles.find(({ state }) => state !== "new") : undefined;
  if (edited) throw unsavedFile(edited.path);

  const statuses = await fragmentStatuses(
    facts,
    files,
    fragmentFiles.map(({ name }) => name),
  );
  const warnings = statuses
    .flatMap(({ problems }) => problems)
    .map((problem) => ({ message: describeProblem(problem), hint: problem.hint }));
  return { fragmentFiles, warnings };
}

export function unsavedFile(path: string): ConflictError {
  return new ConflictError(`${path} has edits that are not saved`, {
    hint: `save them with \`prompts save ${shellWord(path)}\`, or undo them`,
  });
}
