import { z } from "zod";
import { UsageError } from "../../base/errors.js";
import type { Progress } from "../../core/eval/run.js";
import { evaluationOf } from "../../core/report/evaluation.js";
import { EVALUATE_SCHEMAS, RUN_SCHEMAS } from "../../operations/options/eval-schemas.js";
import { lookUp } from "../../operations/read/resolve.js";
import { listRuns } from "../../operations/results/list.js";
import * as shapes from "../../operations/shapes/evals.js";
import type { Live } from "../http/backend.js";
import { type Route, reading, writing } from "../http/route.js";
import { pageOfVersions, paging } from "./paging.js";

const stream = z.boolean().optional().describe("Answers with server-sent events.");

/** A cached run ends thousands of cases a second. */
const PROGRESS_MS = 100;

export const EVALS: readonly Route[] = [
  writing(
    {
      method: "POST",
      path: "/prompts/{ref}/run",
      summary: "Send a prompt to its model",
      body: z.strictObject({ ...RUN_SCHEMAS, stream }),
      answer: shapes.run,
      callsModels: true,
      events: "`text` events, each with a further piece of the answer as `text`",
    },
    async (repo, { params: { ref }, body: { stream, ...asked }, live: { signal, emit }, remarks }) => {
      const { runReference } = await import("../../operations/models/run-reference.js");
      const onText = stream ? (text: string): void => emit("text", { text }) : undefined;
      return { ...(await runReference(repo, ref, { ...asked, signal, onText })), remarks };
    },
  ),
  writing(
    {
      method: "POST",
      path: "/evals",
      summary: "Run suites, and compare versions",
      body: z.strictObject({
        ...EVALUATE_SCHEMAS,
        details: z
          .boolean()
          .optional()
          .describe("Adds `runs`: all that the command line's report is made of."),
        stream,
      }),
      answer: shapes.evaluation,
      callsModels: true,
      records: true,
      events:
        "`progress` events, each with phase, done, total, passed, failed, errors, calls, cached and cost",
    },
    async (repo, { body: { stream, details, ...asked }, live, writer: { author }, remarks }) => {
      const { evaluate } = await import("../../operations/evals/evaluate.js");
      const onProgress = stream ? progressEvents(live) : undefined;
      const report = await evaluate(repo, { ...asked, author, signal: live.signal, onProgress });
      const { withoutSuite, runs } = report;
      return { ...evaluationOf(report), withoutSuite, ...(details && { runs }), remarks };
    },
  ),
  reading(
    {
      method: "GET",
      path: "/prompts/{name}/evals",
      summary: "List a prompt's versions with their recorded runs, highest first",
      query: z.strictObject({
        ...paging,
        version: z.string().optional().describe("Only this one: a version or a tag."),
        runs: z.coerce.number().int().min(0).max(100).default(10).describe("The most runs of each version."),
        cases: z.stringbool().optional().describe("true adds each run's cases."),
      }),
      answer: shapes.runsPage,
      // The kept answers follow the ledger and the tags, and a run changes neither.
      personal: true,
    },
    async (store, { params: { name }, query: { version, runs, cases, ...page } }) => {
      const { git, remote } = store.repo;
      if (git.location.root === undefined && remote !== undefined)
        throw new UsageError("a replica does not follow the results of evals", {
          hint: "ask a server that runs in a clone",
        });
      const { items, nextCursor } =
        version === undefined
          ? await pageOfVersions(store, name, page)
          : { items: [await lookUp(store, `${name}:${version}`)], nextCursor: null };
      return { items: await listRuns(items, { limit: runs, cases }), nextCursor };
    },
  ),
];

function progressEvents({ emit }: Live): (progress: Progress) => void {
  let due = 0;
  return (progress) => {
    if (performance.now() < due && progress.done < progress.total) return;
    due = performance.now() + PROGRESS_MS;
    emit("progress", progress);
  };
}
