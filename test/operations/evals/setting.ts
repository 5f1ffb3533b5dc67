import { onTestFinished, vi } from "vitest";
import { stringify } from "yaml";
import { evaluate } from "../../../src/operations/evals/evaluate.js";
import type { EvaluateOptions } from "../../../src/operations/evals/options.js";
import { type Remark, Repo, type RepoOptions } from "../../../src/store/repo/repo.js";
import { type Script, startModel } from "../../support/model-server.js";
import { type Env, newRepo, type Project } from "../../support/project.js";

/** Gives the test's own process this environment, and no other address or key of a model. */
export function useEnv(env: Env) {
  const inherited = Object.keys(process.env).filter((name) =>
    /_API_KEY$|_BASE_URL$|^PROMPTS_|^CI$/.test(name),
  );
  for (const name of inherited) vi.stubEnv(name, undefined);
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** A repo with the prompt `triage`, whose text is "Sort {{ ticket }}", and a scripted model to answer it. */
export async function evalSetting(script: Script, suite?: object, project: Project = newRepo()) {
  const model = await startModel(script);
  useEnv({ ...project.env, ...model.env, PROMPTS_MODEL_RETRIES: "0" });
  const remarks: Remark[] = [];
  const open = (options?: RepoOptions) =>
    Repo.open(project.dir, { onRemark: (remark) => remarks.push(remark), ...options });
  const writeSuite = (content: object, name = "triage") =>
    project.write(`prompts/${name}.eval.yaml`, stringify(content, { aliasDuplicateObjects: false }));
  project.writePrompt("triage", "Sort {{ ticket }}");
  if (suite) writeSuite(suite);

  const report = async (options: EvaluateOptions = {}) =>
    evaluate(await open(), { references: ["triage"], record: false, ...options });
  const run = async (options?: EvaluateOptions) => {
    const [first] = (await report(options)).runs;
    if (!first) throw new Error("nothing ran");
    return first;
  };
  return { project, model, remarks, open, writeSuite, report, run };
}

/** Tickets `t1` to `tN`, each with `ok` as the right answer. */
export function okCases(amount: number) {
  return Array.from({ length: amount }, (_, index) => ({ ticket: `t${index + 1}`, expected: "ok" }));
}
