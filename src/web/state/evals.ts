import type { JsonObject } from "../../base/json.js";
import type { Evaluation } from "../../core/eval/result.js";
import type { EvalReport, Progress } from "../../core/eval/run.js";
import type { CaseEdit } from "../../core/suite/case-edits.js";
import type { Proposal } from "../../operations/checkout/propose.js";
import type { EvaluateOptions } from "../../operations/evals/options.js";
import type { RunResult } from "../../operations/models/run.js";
import type { VersionRuns } from "../../operations/results/list.js";
import type { CaseListing, ParsedCases } from "../../operations/suites/list-cases.js";
import type { CasesWritten } from "../../operations/suites/write-cases.js";
import { request, requestEvents } from "./http.js";
import { withQuery } from "./router.js";

interface Remarked {
  remarks: { level: string; message: string; hint?: string }[];
}

export interface RunRequest {
  text?: string;
  model?: string;
  values: JsonObject;
  append?: JsonObject[];
}

export type Answer = RunResult & Remarked;
export type EvalRequest = Pick<EvaluateOptions, "references" | "against" | "models" | "gateSuite">;
export type Evaluated = Evaluation &
  Pick<EvalReport, "runs"> &
  Partial<Pick<EvalReport, "stopped">> &
  Remarked;
export type CasesSaved = CasesWritten & { review?: Proposal };

const at = (reference: string, rest: string): string =>
  `/api/v1/prompts/${encodeURIComponent(reference)}/${rest}`;

export const evalsApi = {
  run: (
    reference: string,
    asked: RunRequest,
    signal: AbortSignal,
    onText: (text: string) => void,
  ): Promise<Answer> =>
    requestEvents(at(reference, "run"), { body: asked, signal }, ({ text }: { text: string }) =>
      onText(text),
    ),
  evaluate: (
    asked: EvalRequest,
    signal: AbortSignal,
    onProgress: (progress: Progress) => void,
  ): Promise<Evaluated> =>
    requestEvents("/api/v1/evals", { body: { ...asked, details: true }, signal }, onProgress),
  runs: async (name: string, query: { version?: string; limit?: string }): Promise<VersionRuns[]> =>
    (await request<{ items: VersionRuns[] }>(withQuery(at(name, "evals"), { ...query, cases: "true" })))
      .items,

  cases: (name: string, limit?: number): Promise<CaseListing> =>
    request(withQuery(at(name, "cases"), { limit: limit?.toString() })),
  editCases: (
    name: string,
    body: { edits: CaseEdit[]; message?: string; dryRun?: boolean },
  ): Promise<CasesSaved> => request(at(name, "cases"), { method: "PATCH", body }),
  parseCases: async (name: string, file: File): Promise<ParsedCases> =>
    request(at(name, "cases/parse"), {
      method: "POST",
      body: { file: file.name, content: await base64Of(file) },
    }),
};

/** The bytes go as they are, since only the server tells their encoding. */
async function base64Of(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}
