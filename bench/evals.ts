import { fork } from "node:child_process";
import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compared, type Figure, type Job, peakMegabytes, prompts, run, time } from "./measure.js";
import { emptyRepo, writePrompt } from "./repos.js";
import { stop } from "./server-process.js";

const CASES = 1000;
const AT_ONCE = 16;
const INSTRUCTIONS = "Name the queue for this ticket: billing, shipping or other.";
const EVAL = ["eval", "triage", "--concurrency", String(AT_ONCE)];

/** The least that a script of one's own would do for the same cases. */
const FETCH_LOOP = `
let next = 0;
await Promise.all(Array.from({ length: ${AT_ONCE} }, async () => {
  while (next < ${CASES}) {
    const messages = [
      { role: "system", content: "${INSTRUCTIONS}" },
      { role: "user", content: "I was billed twice for order " + next++ },
    ];
    const response = await fetch(process.env.OPENAI_BASE_URL + "/chat/completions", {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ model: "gpt-4o-mini", messages }),
    });
    if ((await response.json()).choices[0].message.content !== "billing") process.exit(1);
  }
}));`;

function repoWithSuite(cases: number): string {
  const dir = emptyRepo(`evals-${cases}`);
  const messages = [
    { role: "system", content: INSTRUCTIONS },
    { role: "user", content: "{{ ticket }}" },
  ];
  writePrompt(dir, "triage", JSON.stringify({ model: "openai/gpt-4o-mini", messages }));
  const rows = Array.from({ length: cases }, (_, index) => `I was billed twice for order ${index},billing\n`);
  writeFileSync(join(dir, "prompts/cases.csv"), `ticket,expected\n${rows.join("")}`);
  writeFileSync(join(dir, "prompts/triage.eval.yaml"), "testData: cases.csv\n");
  run(dir, prompts("save", "-m", "First"));
  return dir;
}

/** Whole runs of `prompts eval`, recording included, against a loopback model that takes 50 ms. */
export async function benchEvals(): Promise<Figure[]> {
  const model = fork(new URL("evals-model.ts", import.meta.url));
  try {
    const [env] = (await once(model, "message")) as [object];
    const cached = (cwd: string): Job => ({ cwd, env, command: prompts(...EVAL) });
    const emptyCache = (cwd: string): void =>
      rmSync(join(cwd, ".git/prompts/answers"), { recursive: true, force: true });
    const fresh = (cwd: string): Job => ({ ...cached(cwd), prepare: () => emptyCache(cwd) });

    const [cwd, large] = [repoWithSuite(CASES), repoWithSuite(10 * CASES)];
    const loop = { cwd, env, command: [process.execPath, "--input-type=module", "-e", FETCH_LOOP] };
    const ms = time({ loop, fresh: fresh(cwd), cached: cached(cwd) }, 5);
    const tenfold = time({ fresh: fresh(large), cached: cached(large) }, 1);
    emptyCache(cwd);
    const megabytes = peakMegabytes({ cwd, env }, ...EVAL);
    return [
      compared("1,000 cases / a fetch loop", ms.fresh, ms.loop, 1.25),
      compared("1,000 cached cases / a fetch loop", ms.cached, ms.loop, 0.2),
      {
        name: "peak memory / 150 MB",
        ratio: megabytes / 150,
        target: 1,
        detail: `${megabytes.toFixed(0)} MB`,
      },
      compared("10,000 cases / 1,000", tenfold.fresh, ms.fresh, 10),
      compared("10,000 cached cases / 1,000", tenfold.cached, ms.cached, 10),
    ];
  } finally {
    await stop(model);
  }
}
