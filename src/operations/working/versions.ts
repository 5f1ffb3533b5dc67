import { describeProblem, NotFoundError } from "../../base/errors.js";
import { type FilePlan, planFiles } from "../../core/plan/files.js";
import { isExact, LATEST, parseReference, type Selector } from "../../core/version/reference.js";
import { majorOf, newest } from "../../core/version/version.js";
import { signature } from "../../git/model/identity.js";
import { addVersion } from "../../store/ledger/new-version.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import { openWithHistory, type Transaction, transactOn } from "../../store/transaction.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { gatherFacts } from "../facts/gather.js";
import { type Found, requirePrompt } from "../read/lookup.js";
import { warnIfOutOfSync } from "../read/open-store.js";
import {
  interpret,
  type Listed,
  type Resolved,
  type ResolveOptions,
  resolve,
  select,
} from "../read/resolve.js";
import type { DraftFile } from "./draft-file.js";
import { type Treatment, treatmentOf } from "./treatment.js";

const NOBODY = { name: "", email: "" };
const NO_COMMIT = "0".repeat(40);

/** The repo as if its files had been saved. It exists in memory only, and is the same on every branch. */
export class WorkingVersions {
  private constructor(
    /** Its ledger has the versions that saving would give. Its tags are where they were. */
    readonly store: Store,
    private readonly files: ReadonlyMap<string, Treatment>,
    private readonly unsavedIds: ReadonlySet<string>,
  ) {}

  /** A draft is then the only file, and follows the newest version whatever the checkout has. */
  static read(repo: Repo, draft?: DraftFile): Promise<WorkingVersions> {
    const options = draft && { names: [draft.name], proposed: draft, force: true };
    return transactOn(repo, { dryRun: true }, openWithHistory, async (tx) => {
      warnIfOutOfSync(tx.store);
      const plans = planFiles(await gatherFacts(tx, await Checkout.of(tx.store), options), options);
      const files = await treatmentsOf(tx.store, plans);
      return new WorkingVersions(tx.store, files, await addVersions(tx, files));
    });
  }

  /** For a person, who may leave out the prompt's name, and is told what a save would warn of. */
  async resolve(text: string, options: Omit<ResolveOptions, "at"> = {}): Promise<Resolved> {
    const resolved = await this.meantBy(text, options);
    const { problems = [] } = (resolved.isWorking && this.files.get(resolved.name)) || {};
    for (const problem of problems) this.store.repo.warn(describeProblem(problem), problem.hint);
    return resolved;
  }

  private async meantBy(text: string, { key, picked }: Omit<ResolveOptions, "at">): Promise<Resolved> {
    const written = parseReference(text);
    if (written.name !== undefined && this.files.has(written.name))
      return this.lookUp(written.name, written.selector, key);
    const { name, selector } = await interpret(this.store, text);
    if (name !== undefined) return this.lookUp(name, selector, key);
    // Every prompt has something for a tag to give, so a tag singles out none.
    const guessed = await resolve(this.store, selector.kind === "tag" ? ":latest" : text, { picked });
    return this.lookUp(guessed.name, selector, key);
  }

  /** A file that cannot be saved fails each read that it might have answered: old text must never stand in. */
  async lookUp(name: string, selector: Selector, key?: string): Promise<Resolved> {
    let file = this.files.get(name);
    try {
      const found = await requirePrompt(this.store, name);
      file = this.files.get(found.name);
      const resolved = this.marked(
        await (file && selector.kind === "tag"
          ? underTag(found, selector.tag, key)
          : select(found, selector, { key })),
      );
      if (isExact(selector) && !resolved.isWorking) return resolved;
      if (file?.fault) throw file.fault;
      if (file?.warning) this.store.repo.warn(file.warning.message, file.warning.hint);
      return resolved;
    } catch (error) {
      throw (error instanceof NotFoundError && file?.fault) || error;
    }
  }

  /** For whoever reads `store` itself: fails unless these prompts' files, or else all, could be saved. */
  requireSound(names: readonly string[] = []): void {
    const files =
      names.length > 0 ? names.map((name) => this.files.get(name.normalize())) : this.files.values();
    for (const file of files) {
      if (file?.fault && (names.length > 0 || !file.isLeftOut)) throw file.fault;
      const remark = file?.fault ?? file?.warning;
      if (remark) this.store.repo.warn(remark.message, remark.hint);
    }
  }

  /** Whether it is what the prompt's file says, saved or not. */
  isFile({ name, record, version }: Resolved): boolean {
    return this.files.has(name) && version === newest(record.versions);
  }

  marked<One extends Listed>(found: One): One {
    return { ...found, isWorking: this.unsavedIds.has(found.version.id) };
  }
}

/** The version that saving the draft would give, or the newest if it means the same. */
export async function resolveDraft(repo: Repo, draft: DraftFile): Promise<Resolved> {
  return (await WorkingVersions.read(repo, draft)).lookUp(draft.name, LATEST);
}

/** By name. A prompt with no file has none, and so reads as it was saved. */
async function treatmentsOf(store: Store, plans: readonly FilePlan[]): Promise<Map<string, Treatment>> {
  const lacksHistory = (await store.repo.git.shallowCommits()).size > 0;
  const files = new Map<string, Treatment>();
  for (const plan of plans) {
    if (plan.state === "missing") continue;
    const versions = "edit" in plan ? (await store.ledger.record(plan.name))?.versions : undefined;
    files.set(plan.name, treatmentOf(plan, { versions: versions ?? [], lacksHistory }));
  }
  return files;
}

async function addVersions(
  { store, writer }: Transaction,
  files: ReadonlyMap<string, Treatment>,
): Promise<Set<string>> {
  const now = new Date();
  const provenance = { message: "", author: NOBODY, createdAt: now.toISOString(), commit: NO_COMMIT };
  const ids = new Set<string>();
  for (const [name, { unsaved }] of files) {
    if (unsaved)
      ids.add((await addVersion(store.ledger, writer, { name, ...unsaved, ...provenance })).version.id);
  }
  // A list reads the ledger's last commit. This one stays in the draft, and needs no git identity.
  await writer.commit({ author: signature(NOBODY, now), committer: signature(NOBODY, now) });
  return ids;
}

/** The file takes the place of both sides of a split, unless callers of the tag would break on it. */
async function underTag(found: Found, tag: string, key: string | undefined): Promise<Resolved> {
  const assignment = (await (await found.store.tag(tag)).assignments()).get(found.record.id);
  const version = newest(found.record.versions);
  if (version && (!assignment || majorOf(assignment.stable.version) === majorOf(version.version)))
    return { ...found, version };
  return select(found, { kind: "tag", tag }, { key });
}
