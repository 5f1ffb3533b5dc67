import { printable } from "../../base/text.js";
import type { Run } from "../../core/results/run.js";
import { encode } from "../ledger/shape.js";
import type { Repo } from "../repo/repo.js";
import { Store } from "../store.js";
import { type Transaction, transactOn, type WriteOptions } from "../transaction.js";
import { fileNameOf, folderOf, RUN_SHAPE } from "./format.js";
import { markFormat, RESULTS_MARK, RESULTS_REF, Results } from "./results.js";

export type NewRun = Omit<Run, "author" | "at">;

/** Commits the runs, all or none, and gives them as they are stored. */
export function writeRuns(repo: Repo, runs: readonly NewRun[], options: WriteOptions = {}): Promise<Run[]> {
  return changeResults(repo, options, async (results, tx) => {
    const written: Run[] = [];
    for (const run of runs) written.push(await commitRun(results, run, tx));
    return written;
  });
}

/** Makes the local branch what the remote had when it was last fetched, with this clone's own runs on top. */
export function settleResults(repo: Repo): Promise<Results> {
  return changeResults(repo, {}, async (results) => results);
}

function changeResults<T>(
  repo: Repo,
  options: WriteOptions,
  change: (results: Results, tx: Transaction) => Promise<T>,
): Promise<T> {
  // The ledger stays out of it, so that no conflict there can cost a run that was paid for.
  const withoutLedger = (): Promise<Store> => Store.open(repo, new Map());
  return transactOn(repo, options, withoutLedger, async (tx) => {
    const results = await Results.open(repo, tx.store.draft);
    if (results.obstacle) throw results.obstacle;
    const result = await change(results, tx);
    const { local, published, mark } = results.sides;
    const moves = [
      { ref: RESULTS_REF, from: local, to: results.branch.tip },
      { ref: RESULTS_MARK, from: mark, to: published },
    ];
    tx.extraMoves.push(...moves.filter(({ from, to }) => from !== to));
    return result;
  });
}

async function commitRun(results: Results, { cases, ...figures }: NewRun, tx: Transaction): Promise<Run> {
  const stamp = await tx.stamp();
  const author = { name: stamp.author.name, email: stamp.author.email };
  const run: Run = { ...figures, author, at: stamp.at, cases };
  if (!RUN_SHAPE(run)) throw new TypeError(`the run of ${run.name} is not complete`);

  // A run is newer than all that its writer knew of, even where a teammate's clock is ahead.
  const [newest] = await results.files(run.digest);
  const time = Math.max(Date.parse(run.at), (newest?.time ?? 0) + 1);
  const content = encode(run);
  const { branch } = results;
  markFormat(branch);
  branch.write(`${folderOf(run.digest, run.suiteDigest)}/${fileNameOf(time, content)}`, content);
  await branch.commit(summaryOf(run), stamp);
  return run;
}

function summaryOf({ name, version, model, passed, total, against }: Run): string {
  const verdict = against ? `, ${against.verdict} against ${against.version}` : "";
  return printable(`${name} ${version} with ${model}: ${passed} of ${total} passed${verdict}`).replace(
    /\s+/g,
    " ",
  );
}
