import type { Problem } from "../../base/errors.js";
import { changesBetween, whatBreaks } from "../../core/diff/changes.js";
import { describeCause } from "../../core/fragments/names.js";
import { withFewRepeats } from "../../core/fragments/repeats.js";
import { asProblem } from "../../core/plan/advice.js";
import { type FilePlan, isVersioned, planFiles } from "../../core/plan/files.js";
import { isPassedOver, passedOverProblem } from "../../core/plan/save.js";
import type { Prompt } from "../../core/prompt/types.js";
import { BUMPS, type Bump, highestBump } from "../../core/version/bump.js";
import { newestFirst } from "../../core/version/version.js";
import { descendsFrom } from "../../git/model/history.js";
import { comparablePrompt } from "../../store/ledger/comparable.js";
import type { VersionRecord } from "../../store/ledger/records.js";
import { readRecentSteps } from "../../store/repo/recent-steps.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import { deepenIfShallow } from "../../store/sync/fetch.js";
import { openWithHistory, transactOn } from "../../store/transaction.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { gatherFacts } from "../facts/gather.js";
import type { NameChange } from "../facts/name-changes.js";
import { fragmentStatuses } from "../fragments/status.js";
import { checkPins } from "../pins/check.js";
import { NO_PROMPT } from "../read/diff.js";
import { warnIfOutOfSync } from "../read/open-store.js";
import { noteStrayFiles } from "../read/stray-files.js";
import { validateSuites } from "../suites/validate.js";
import { misspeltGuards } from "../tags/misspelt.js";
import { type PromptStatus, statusOf } from "./status.js";
import { validateFile } from "./validate.js";

export interface CheckOptions {
  /** The highest bump that passes. A first version always does, and a deletion counts as major. */
  maxBump?: Bump;
  strict?: boolean;
  /** Check what is staged, whatever the files on the disk hold. */
  staged?: boolean;
}

/** A prompt that merging will change, with both sides for a diff. */
export interface Pending extends PromptStatus {
  before: Prompt;
  after: Prompt;
}

export interface Checked {
  ok: boolean;
  /** How many prompt files and pins were checked. */
  files: number;
  pins: number;
  prompts: Pending[];
  retirements: NameChange[];
  errors: Problem[];
  warnings: Problem[];
  notes: Problem[];
}

/** What a save of this checkout on the release branch would do, and all that is wrong with it. Writes nothing. */
export function check(
  repo: Repo,
  { maxBump = "major", strict = false, staged = false }: CheckOptions = {},
): Promise<Checked> {
  return transactOn(repo, { dryRun: true }, openWithHistory, async (tx) => {
    const { store } = tx;
    warnIfOutOfSync(store);
    const checkout = await Checkout.of(store);
    const facts = await gatherFacts(tx, checkout, { source: await CheckoutFiles.of(repo, { staged }) });
    await noteStrayFiles(repo);
    const plans = planFiles(facts);
    const retirements = facts.nameChanges;
    const { renamingTo } = readRecentSteps(repo.git);

    const prompts: Pending[] = [];
    const errors: Problem[] = [];
    const warnings = [...repo.config.warnings, ...(await misspeltGuards(store))];
    const notes: Problem[] = [];
    for (const file of plans) {
      const { state, path, content, problems } = file;
      if (state === "invalid") errors.push(...problems);
      else if ("edit" in file) {
        warnings.push(...problems);
        notes.push(...file.notes);
      } else if (content) {
        // The planner does not parse a file that is saved already.
        const verdict = await validateFile(
          { repo, ledger: store.ledger, fragments: facts.fragments },
          file,
          content,
        );
        errors.push(...verdict.errors);
        warnings.push(...verdict.warnings);
        notes.push(...verdict.notes);
      }
      const pending = await pendingOf(store, checkout, file);
      if (pending) prompts.push(pending);
      if (!("advice" in file) || (file.uncommitted && file.name === renamingTo)) continue;
      if (state === "moved") errors.push(asProblem(file.advice, path));
      else if (file.isUnheld && isPassedOver(file, await checkout.releases()))
        errors.push(passedOverProblem(file));
      else if (pending || (await concernsThisBranch(store, checkout, file)))
        warnings.push(asProblem(file.advice, path));
    }
    for (const { problems } of await fragmentStatuses(facts, plans)) warnings.push(...problems);
    for (const verdict of await validateSuites(repo, { staged })) {
      errors.push(...verdict.errors);
      warnings.push(...verdict.warnings);
      notes.push(...verdict.notes);
    }
    errors.push(...bumpsAbove(maxBump, prompts, retirements), ...(await checkPins(store, { staged })));
    if (strict) errors.push(...warnings.splice(0));

    const files = plans.filter(({ state }) => state !== "missing").length;
    const pins = Object.values(repo.config.pins).flat().length;
    const remarks = { errors: withFewRepeats(errors), warnings: withFewRepeats(warnings), notes };
    return { ok: errors.length === 0, files, pins, prompts, retirements, ...remarks };
  });
}

/** A file that lacks newer versions is compared with the one that it started from: the rest is not its change. */
async function pendingOf(store: Store, checkout: Checkout, file: FilePlan): Promise<Pending | undefined> {
  if (!isVersioned(file) && file.state !== "behind") return undefined;
  const { name, state, current, edit } = file;
  const base = state === "behind" ? ((await lastMerged(store, checkout, name)) ?? current) : current;
  const before = base ? await comparablePrompt(store.ledger, name, base) : NO_PROMPT;
  const pending = { ...statusOf(file), before, after: edit.prompt };
  if (state !== "behind") return pending;

  const changes = changesBetween(before, edit.prompt);
  const bump = highestBump(changes.map((change) => change.bump));
  return changes.length > 0 ? { ...pending, version: base?.version ?? null, bump, changes } : undefined;
}

/** A branch that is merely older than the newest versions has done nothing wrong: merging mends that. */
async function concernsThisBranch(
  store: Store,
  checkout: Checkout,
  { name, state, uncommitted }: FilePlan,
): Promise<boolean> {
  if (state === "missing") return uncommitted || (await lastMerged(store, checkout, name)) !== undefined;
  if (state !== "stale") return state !== "behind" && state !== "superseded";
  const goneIn = (await store.ledger.record(name))?.gone?.commit;
  return uncommitted || !goneIn || isMerged(store, checkout, goneIn);
}

/** The highest version whose commit is in this checkout's history. */
async function lastMerged(
  store: Store,
  checkout: Checkout,
  name: string,
): Promise<VersionRecord | undefined> {
  for (const version of newestFirst((await store.ledger.record(name))?.versions ?? []))
    if (await isMerged(store, checkout, version.commit)) return version;
  return undefined;
}

async function isMerged(
  { repo, draft }: Store,
  { commit: head }: Checkout,
  commit: string,
): Promise<boolean> {
  await deepenIfShallow(repo);
  return head !== undefined && descendsFrom(draft, head, commit);
}

function bumpsAbove(most: Bump, prompts: readonly Pending[], retirements: readonly NameChange[]): Problem[] {
  const isAbove = (bump: Bump): boolean => BUMPS.indexOf(bump) > BUMPS.indexOf(most);
  const hint = (bump: Bump): string => `undo that, or let it through with --max-bump ${bump}`;
  const edits = prompts
    .filter(({ version, bump }) => version !== null && isAbove(bump))
    .map(({ name, path, bump, changes, editedFragments }): Problem => {
      const reasons = whatBreaks(changes).map((reason) => `\n  ${reason}`);
      const cause = editedFragments ? ` (${describeCause(editedFragments)})` : "";
      const message = `${name} has a ${bump} change${cause}, and --max-bump is ${most}${reasons.join("")}`;
      return { file: path, message, hint: hint(bump) };
    });
  const deletions = retirements
    .filter(({ movedTo }) => movedTo === undefined && isAbove("major"))
    .map(({ name }) => ({
      message: `deleting ${name} breaks its callers, and --max-bump is ${most}`,
      hint: hint("major"),
    }));
  return [...edits, ...deletions];
}
