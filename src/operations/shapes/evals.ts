import { z } from "zod";
import type { Against, Evaluation } from "../../core/eval/result.js";
import type { ListedRun, VersionRuns } from "../results/list.js";
import { anyJson, jsonObject, named, person, problem, remarks } from "./prompts.js";

const usage = z.object({ inputTokens: z.int(), outputTokens: z.int() }).nullable();
const cost = z.number().nullable().describe("In US dollars. Null where the price is unknown.");
const version = z.string().describe("`working` for text that is not saved.");
const toolCalls = z.array(z.object({ id: z.string(), name: z.string(), arguments: anyJson }));
const names = z.array(z.string());

export const run = named(
  "Run",
  z.object({
    name: z.string(),
    version,
    model: z.string(),
    host: z.string().describe("The host that answered, with its port."),
    answeredBy: z.string().describe("The model as its host names it."),
    text: z.string(),
    output: anyJson.describe("The parsed answer. Null where there are problems or tool calls."),
    toolCalls,
    ending: z.enum(["complete", "truncated", "refused"]),
    problems: z.array(problem).describe("Why an application could not use the answer."),
    usage,
    cost,
    ms: z.number(),
    remarks,
  }),
);

const against = z.object({
  version: z.string(),
  passed: z.int(),
  verdict: z.enum(["better", "same", "worse", "incomplete"]),
  difference: z.object({ mean: z.number(), low: z.number(), high: z.number() }),
  broke: names,
  fixed: names,
  flaky: names,
}) satisfies z.ZodType<Against>;

const tested = { name: z.string(), version, digest: z.string(), model: z.string() };

const result = z.object({
  ...tested,
  total: z.int(),
  passed: z.int(),
  failed: z.int(),
  errors: z.int(),
  cases: z.array(
    z.object({
      name: z.string(),
      status: z.enum(["passed", "failed", "error"]),
      answer: z.string().nullable(),
      checks: z.array(z.object({ name: z.string(), passed: z.boolean(), reason: z.string() })),
    }),
  ),
  against: against.nullable(),
});

export const evaluation = named(
  "Evaluation",
  z.object({
    ok: z.boolean(),
    calls: z.int(),
    cached: z.int(),
    cost,
    results: z.array(result),
    withoutSuite: names.describe("The prompts that were passed over when none was named."),
    planned: z.array(jsonObject).optional().describe("In a dry run, the calls for each version."),
    stopped: z.object({ cause: z.enum(["interrupted", "budget"]), message: z.string() }).optional(),
    runs: z.array(jsonObject).optional().describe("With `details`. Its shape may change between releases."),
    remarks,
  }) satisfies z.ZodType<Evaluation>,
);

export const recordedRun = z.object({
  ...tested,
  isOwnModel: z.boolean(),
  suiteDigest: z.string(),
  host: z.string(),
  isCurrentSuite: z.boolean().describe("Whether the suite is the one that judges the version now."),
  author: person,
  at: z.string(),
  total: z.int(),
  passed: z.int(),
  usage,
  cost,
  latency: z.object({ median: z.number(), p95: z.number() }).nullable(),
  against: against
    .extend({ digest: z.string(), model: z.string(), isOwnModel: z.boolean(), host: z.string() })
    .nullable(),
  cases: z
    .array(
      z.object({
        name: z.string(),
        status: z.enum(["passed", "failed"]),
        failedChecks: z.array(z.object({ name: z.string(), reason: z.string().optional() })).optional(),
        answer: z.string().optional(),
        toolCalls: toolCalls.optional(),
      }),
    )
    .optional(),
}) satisfies z.ZodType<ListedRun>;

const versionRuns = z.object({
  version: z.string(),
  id: z.string(),
  passRate: recordedRun
    .pick({ passed: true, total: true, model: true, at: true, isCurrentSuite: true })
    .nullable()
    .describe("Of the newest run with the version's own model, on the current suite if there is one."),
  runs: z.array(recordedRun).describe("Newest first."),
}) satisfies z.ZodType<VersionRuns>;

export const runsPage = named(
  "RunsPage",
  z.object({ items: z.array(versionRuns), nextCursor: z.string().nullable() }),
);
