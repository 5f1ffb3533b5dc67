import { expect } from "vitest";
import { stringify } from "yaml";
import { evaluate } from "../../../src/operations/evals/evaluate.js";
import { recordRuns } from "../../../src/operations/results/record.js";
import { Repo } from "../../../src/store/repo/repo.js";
import { type Received, startModel } from "../../support/model-server.js";
import { cloneOf, type Env, newRemote, newRepo, type Project } from "../../support/project.js";
import { publish } from "../../support/stories.js";
import { okCases, useEnv } from "../evals/setting.js";

export const GATED = "gatedTags: [production]\n";
export const SUITE = "prompts/triage.eval.yaml";

/** It gets a ticket wrong where the prompt says so, as in "Sort {{ ticket }}, miss t2". */
function answer({ last }: Received) {
  const [ticket] = /\bt\d+/.exec(last) ?? [];
  return last.includes(`miss ${ticket}`) ? "wrong" : "ok";
}

export function suiteText(more: object = {}) {
  return stringify({ testData: okCases(3), ...more });
}

/** 1.0.0 passes its suite and is under `production`. 1.0.1 breaks `case 2`, and 1.0.2 is sound. Neither has a run. */
async function fill(project: Project, suite: object) {
  project.write(SUITE, suiteText(suite));
  project.writePrompt("triage", "Sort {{ ticket }}");
  await project.ok("save", "-m", "First draft", "--tag", "production", "--eval");
  await project.save("triage", "Sort {{ ticket }}, miss t2");
  await project.save("triage", "Sort {{ ticket }}, please");
}

export async function gatedRepo(suite: object = {}) {
  const model = await startModel(answer);
  const repo = newRepo({ ...model.env, PROMPTS_MODEL_RETRIES: "0" });
  repo.write("prompts.config.yaml", GATED);
  repo.commitAll("Gate production");
  await fill(repo, suite);
  return { repo, model };
}

/** The same, published, with a second clone. */
export async function gatedTeam({ config = GATED, suite = {} } = {}) {
  const model = await startModel(answer);
  const remote = newRemote({ "prompts.config.yaml": config });
  const clone = (user: string, ...flags: string[]) => cloneOf(remote, { user, flags, env: model.env });
  const writer = clone("Writer");
  await fill(writer, suite);
  await publish(writer);
  return { model, remote, writer, editor: clone("Editor"), clone };
}

/** The files of the runs on a repo's branch, as git sees them. */
export function runFiles(repo: Project, branch = "prompt-evals") {
  return repo.git("ls-tree", "-r", "--name-only", branch, "runs").split("\n").filter(Boolean);
}

/** Runs a command that the gate must refuse, and gives what it said. */
export async function refusalOf(repo: Project, ...args: string[]) {
  const state = () => [
    repo.git("for-each-ref", "refs/heads/prompt-tags", "refs/heads/prompt-versions"),
    repo.git("rev-parse", "HEAD"),
    repo.git("status", "--porcelain"),
  ];
  const before = state();
  const { exit, stderr } = await repo.prompts(...args);
  expect({ exit, state: state() }, stderr).toEqual({ exit: 5, state: before });
  expect(stderr).toContain("takes a version only if its evals pass");
  return stderr;
}

/** The commands that a hint lists, each as its words after `prompts`. */
export function commandsIn(hint: string) {
  return Array.from(hint.matchAll(/^ +prompts (.*)/gm), ([, words]) => words.split(" "));
}

/** Evaluates on loopback, and records the run as if this host had answered. */
export async function runAt(host: string, repo: Project, env: Env, reference: string, against?: string) {
  useEnv({ ...repo.env, ...env });
  const opened = await Repo.open(repo.dir);
  const { runs } = await evaluate(opened, { references: [reference], against, record: false });
  for (const run of runs) for (const side of [run, run.against?.baseline]) if (side) side.host = host;
  await recordRuns(opened, runs);
}
