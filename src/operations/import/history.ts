import { ConflictError, InvalidError, NotFoundError } from "../../base/errors.js";
import { firstLine } from "../../base/text.js";
import { changesBetween } from "../../core/diff/changes.js";
import { parseDespiteErrors } from "../../core/parse/parse.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import { deepenIfShallow } from "../../store/sync/fetch.js";
import { transact } from "../../store/transaction.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { fragmentsIn, mayInclude } from "../../store/worktree/fragment-files.js";
import { withoutTrailers } from "../../store/worktree/trailers.js";
import { type WorkingFile, workingFiles } from "../../store/worktree/working-files.js";
import { offReleaseBranch } from "../prompts/save.js";
import { nearby } from "../read/lookup.js";
import { reasonFor } from "./convert.js";
import { type FileCommit, logsOf } from "./git-log.js";
import type { IncomingPrompt } from "./incoming.js";
import { type Admitted, type Imported, type RecordOptions, recordVersions } from "./record.js";
import { wholeTextFingerprint } from "./whole-text.js";

/** Makes a version of each commit that changed a prompt's meaning. It writes no file and no commit of the user's. */
export async function importHistory(
  repo: Repo,
  names: readonly string[],
  options: RecordOptions,
): Promise<Imported> {
  await deepenIfShallow(repo);
  if ((await repo.git.shallowCommits()).size > 0) {
    throw new ConflictError("this clone is shallow, so its log would leave the older versions out for good", {
      hint: "run `git fetch --unshallow` first",
    });
  }
  return transact(repo, options, async (tx) => {
    const { store } = tx;
    const checkout = await Checkout.of(store);
    await checkout.refuseIfBusy();
    if (!options.release && !(await checkout.releases()))
      throw offReleaseBranch(repo, "--history makes versions");

    const result: Imported = {
      imported: [],
      unchanged: [],
      refused: [],
      tagged: [],
      commit: null,
      releases: true,
      pending: [],
    };
    const files: WorkingFile[] = [];
    for (const file of chosenFiles(repo, names)) {
      if (file.fault) result.refused.push({ name: file.name, code: "invalid", reason: file.fault.message });
      else if (await store.ledger.record(file.name)) result.unchanged.push(file.name);
      else if (await checkout.blobAt(file.path)) files.push(file);
      else repo.note(`${file.path} is not committed, so it has no log`, "`prompts save` versions it");
    }
    const paths = files.map(({ path }) => path);
    const fingerprint = wholeTextFingerprint(store.draft, repo.config.dir);
    const logs = checkout.commit ? await logsOf(store.draft, checkout.commit, paths, fingerprint) : undefined;
    const admitted: Admitted[] = [];
    for (const file of files) {
      const arrival = await arrivalOf(store, file, logs?.get(file.path) ?? []);
      for (const { label, reason } of arrival.skipped) repo.warn(`${file.name}: skipped ${label}: ${reason}`);
      if (arrival.revisions.length > 0) admitted.push({ arrival, fresh: arrival.revisions, known: [] });
      else
        result.refused.push({
          name: file.name,
          code: "invalid",
          reason: "no commit has a valid prompt in it",
        });
    }
    return { ...result, ...(await recordVersions(tx, admitted, options)) };
  });
}

function chosenFiles(repo: Repo, names: readonly string[]): WorkingFile[] {
  const files = workingFiles(repo);
  const known = files.map(({ name }) => name);
  const absent = names.find((name) => !known.includes(name));
  if (absent !== undefined)
    throw new NotFoundError(`there is no prompt file for ${absent}`, { hint: nearby(absent, known) });
  return names.length > 0 ? files.filter(({ name }) => names.includes(name)) : files;
}

async function arrivalOf(
  { draft, repo }: Store,
  { name, path }: WorkingFile,
  log: readonly FileCommit[],
): Promise<IncomingPrompt> {
  const arrival: IncomingPrompt = { name, from: name, revisions: [], skipped: [] };
  for (const { commit, blob } of log) {
    const message = withoutTrailers(commit.message);
    const label = `commit ${commit.oid.slice(0, 10)}`;
    const file = await draft.blob(blob);
    try {
      const fragments = mayInclude(file) ? await fragmentsIn(draft, commit.tree, repo.config.dir) : undefined;
      const { prompt, errors, includes } = parseDespiteErrors(file, path, fragments);
      if (errors.length > 0) throw new InvalidError(errors);
      const last = arrival.revisions.at(-1);
      if (last && changesBetween(last.prompt, prompt).length === 0) continue;
      const { author, oid } = commit;
      const createdAt = new Date(author.seconds * 1000).toISOString();
      arrival.revisions.push({
        label,
        file,
        prompt,
        includes,
        message,
        author,
        createdAt,
        commit: oid,
        tags: [],
        warnings: [],
      });
    } catch (error) {
      const subject = JSON.stringify(firstLine(message));
      arrival.skipped.push({ label: `${label} (${subject})`, reason: reasonFor(error) });
    }
  }
  return arrival;
}
