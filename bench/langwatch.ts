import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { BARE_NODE, compared, type Figure, type Job, prompts, run, SCRATCH, time } from "./measure.js";
import { ledgerRepo, promptText, writePrompt } from "./repos.js";
import { SECRET, whileServing } from "./server-process.js";

const LANGWATCH_CLI = resolve("test/server/vendors/node_modules/langwatch/dist/cli/index.js");
const ROUNDS = 9;

/** LangWatch's own CLI at the jobs of `get` and `save`. Our server on loopback spares it the way to its cloud. */
export async function benchLangWatch(): Promise<Figure[]> {
  const dir = await ledgerRepo("langwatch", { prompts: 1, versions: 10 });
  const reader = appWith("reader", { p0: "latest" });
  const writer = appWith("writer", { pushed: "file:prompts/pushed.prompt.yaml" });
  const pulled = join(reader, "prompts/.materialized/p0.prompt.yaml");

  const ms = await whileServing(dir, (port) => {
    const langwatch = (cwd: string, verb: string): Job => ({
      cwd,
      command: [process.execPath, LANGWATCH_CLI, "prompt", verb],
      env: { LANGWATCH_ENDPOINT: `http://127.0.0.1:${port}`, LANGWATCH_API_KEY: SECRET },
    });
    return time(
      {
        node: BARE_NODE,
        pull: { ...langwatch(reader, "pull"), prepare: () => rmSync(pulled, { force: true }) },
        push: {
          ...langwatch(writer, "push"),
          prepare: (round) => writePrompt(writer, "pushed", promptText(`Edit ${round}.`)),
        },
      },
      ROUNDS,
    );
  });

  // That CLI can exit with 0 when it has done nothing.
  if (!readFileSync(pulled, "utf8").includes("p0 9")) throw new Error("langwatch pulled another text");
  const pushed = run(dir, prompts("resolve", "pushed")).toString().trim();
  if (pushed !== `1.0.${ROUNDS}`) throw new Error(`langwatch's pushes ended at ${pushed}`);
  return [
    compared("langwatch prompt pull / Node start", ms.pull, ms.node),
    compared("langwatch prompt push / Node start", ms.push, ms.node),
  ];
}

/** The folder of an app that uses these prompts. */
function appWith(name: string, specs: Record<string, string>): string {
  const dir = join(SCRATCH, name);
  mkdirSync(join(dir, "prompts"), { recursive: true });
  writeFileSync(join(dir, "prompts.json"), JSON.stringify({ prompts: specs }));
  return dir;
}
