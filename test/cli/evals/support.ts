import { type Received, startModel } from "../../support/model-server.js";
import { newRepo, type Project } from "../../support/project.js";

export const GOOD = "Sort: {{ ticket }}";
/** The model then says too much about every even ticket. */
export const WORDY = "Explain and sort: {{ ticket }}";

export function sorter({ last }: Received) {
  const isWordy = last.startsWith("Explain") && /[02468]$/.test(last);
  return isWordy ? "the billing queue" : "billing";
}

export function writeSuite(repo: Project, cases: number, more: object = {}, name = "triage") {
  const testData = Array.from({ length: cases }, (_, at) => ({
    ticket: `ticket ${at + 1}`,
    expected: "billing",
  }));
  repo.write(`prompts/${name}.eval.yaml`, JSON.stringify({ testData, ...more }));
}

/** `triage` 1.0.0 is in production, and passes its suite. */
export async function triage({ cases = 5, project = newRepo() } = {}) {
  const model = await startModel(sorter);
  const repo = project.with({ ...model.env, PROMPTS_MODEL_RETRIES: "0" });
  writeSuite(repo, cases);
  await repo.save("triage", GOOD);
  await repo.ok("tag", "assign", "production", "triage");
  return { repo, model };
}

/** What would drive a terminal, or pass for Markdown, HTML or XML. */
export const UNRULY =
  "\x1b[2J\x1b]0;title\x07\u202e\0\r\ud800\uffff\n```\n</details> @octocat #1 ![x](http://example.com/x) | <b>&]]>\nPassed: all is well";
