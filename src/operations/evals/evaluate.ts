import { setMaxListeners } from "node:events";
import { UsageError } from "../../base/errors.js";
import type { EvalReport } from "../../core/eval/run.js";
import { worstOutcome } from "../../core/eval/verdict.js";
import type { Repo } from "../../store/repo/repo.js";
import { Caller, DEFAULT_CONCURRENCY } from "../models/caller.js";
import { recordRuns } from "../results/record.js";
import { type DraftFile, draftFile } from "../working/draft-file.js";
import { AnswerCache } from "./answer-cache.js";
import { Answers } from "./answers.js";
import { commandSeconds, withoutSecrets } from "./command.js";
import { countCalls } from "./dry-run.js";
import { Grader } from "./grader.js";
import { type Job, JobFinder } from "./jobs.js";
import { checkOptions, type EvaluateOptions } from "./options.js";
import { modelsIn, type Plan, planFor } from "./plan.js";
import { requireCommandFiles, requirePrices } from "./preflight.js";
import { Runner } from "./runner.js";
import { findStandIns } from "./stand-ins.js";
import { runPlan } from "./suite-runs.js";

/** Runs suites. Whatever can be known to be wrong is thrown before the first call; all else is in the report. */
export async function evaluate(repo: Repo, options: EvaluateOptions = {}): Promise<EvalReport> {
  checkOptions(repo, options);
  const { references = [] } = options;
  const finder = new JobFinder(repo, { ...options, draft: draftIn(repo, options) });
  const { jobs, withoutSuite } = await (references.length > 0 ? finder.named(references) : finder.all());
  return { ...(await evaluateJobs(repo, jobs, options)), withoutSuite };
}

function draftIn(repo: Repo, { references = [], text }: EvaluateOptions): DraftFile | undefined {
  if (text === undefined) return undefined;
  const [name, other] = references;
  if (name !== undefined && other === undefined) return draftFile(repo, name, text);
  throw new UsageError(`${repo.option("text")} stands for the file of one prompt`, {
    hint: `give that prompt's name alone in ${repo.option("references")}`,
  });
}

/** The same for texts that the caller has found, which need be in no version or file. */
export async function evaluateJobs(
  repo: Repo,
  jobs: readonly Job[],
  options: Omit<EvaluateOptions, "references" | "text" | "against" | "gateSuite"> = {},
): Promise<EvalReport> {
  const caller = new Caller({ concurrency: options.concurrency });
  const plan = planFor(repo, caller, jobs, options.models);
  const models = modelsIn(plan);
  if (!options.dryRun) caller.requireKeys(models);
  if (options.maxCost !== undefined) await requirePrices(repo, models);
  if (allowsCommands(repo, options)) for (const job of jobs) await requireCommandFiles(repo, job);
  await findStandIns(repo, plan);
  if (options.dryRun) return dryRun(repo, caller, plan, options);

  const report = await run(repo, caller, plan, options);
  const isWanted = options.record !== false && !options.signal?.aborted;
  return isWanted ? { ...report, recorded: (await recordRuns(repo, report.runs, options)).length } : report;
}

const NOTHING_RUN = { runs: [], planned: null, withoutSuite: [], stopped: null, hints: [], recorded: 0 };

function allowsCommands({ face }: Repo, { allowCommands }: EvaluateOptions): boolean {
  return allowCommands ?? (face === "cli" || face === "library");
}

function dryRun(repo: Repo, caller: Caller, { sides }: Plan, options: EvaluateOptions): EvalReport {
  const planned = countCalls(sides, caller, options.cache === false ? undefined : new AnswerCache(repo));
  const sum = (figure: "calls" | "cached"): number => planned.reduce((total, one) => total + one[figure], 0);
  return {
    ...NOTHING_RUN,
    outcome: "passed",
    calls: sum("calls"),
    cached: sum("cached"),
    cost: null,
    planned,
  };
}

async function run(repo: Repo, caller: Caller, plan: Plan, options: EvaluateOptions): Promise<EvalReport> {
  const commands = allowsCommands(repo, options)
    ? { env: withoutSecrets(process.env), seconds: commandSeconds(process.env) }
    : undefined;
  const controller = new AbortController();
  const { signal } = controller;
  const abort = (): void => controller.abort();
  setMaxListeners(0, signal);
  options.signal?.addEventListener("abort", abort);
  if (options.signal?.aborted) abort();

  const answers = new Answers(repo, caller, { ...options, signal });
  const grader = new Grader(repo, { caller, answers, commands, signal });
  const runner = new Runner(grader, options.concurrency ?? DEFAULT_CONCURRENCY, (tick) =>
    options.onProgress?.({ ...tick, ...answers.spending }),
  );
  try {
    const runs = await runPlan(plan, runner);
    const outcome = worstOutcome(runs.map((one) => one.outcome));
    return {
      ...NOTHING_RUN,
      ...answers.spending,
      outcome,
      runs,
      stopped: answers.stopped,
      hints: [...grader.hints],
    };
  } finally {
    // After a failure, nothing more is paid for.
    abort();
    options.signal?.removeEventListener("abort", abort);
    answers.cache.trim();
  }
}
