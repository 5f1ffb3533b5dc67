import { z } from "zod";
import type { Progress } from "../../core/eval/run.js";
import { evaluationOf } from "../../core/report/evaluation.js";
import { EVALUATE_SCHEMAS, RUN_SCHEMAS } from "../../operations/options/eval-schemas.js";
import type { Live } from "../http/backend.js";
import { type Route, writing } from "../http/route.js";
import * as shapes from "./eval-shapes.js";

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
];

function progressEvents({ emit }: Live): (progress: Progress) => void {
  let due = 0;
  return (progress) => {
    if (performance.now() < due && progress.done < progress.total) return;
    due = performance.now() + PROGRESS_MS;
    emit("progress", progress);
  };
}
