// Tells the Python package's tests what the TypeScript library reads. It takes one request as JSON on stdin.
import { json } from "node:stream/consumers";
import { PromptsError } from "../../src/base/errors.js";
import { readSelector } from "../../src/core/version/reference.js";
import { bucketOf } from "../../src/core/version/rollout.js";
import { selectVersion } from "../../src/core/version/select.js";
import { openPrompts } from "../../src/index.js";

type Request =
  | { options: object; calls: [method: "get" | "list" | "versions", ...args: unknown[]][] }
  | { selectors: string[]; versions: string[] }
  | { keys: [promptId: string, key: string][] };

function selected(text: string, versions: string[]): unknown {
  const selector = readSelector(text);
  if (selector?.kind !== "range") return selector?.kind ?? null;
  return versions.filter((version) => selectVersion([{ version, number: 1, id: "" }], selector));
}

async function answerTo(request: Request): Promise<unknown[]> {
  if ("keys" in request) return request.keys.map(([promptId, key]) => bucketOf(promptId, key));
  if ("selectors" in request) return request.selectors.map((text) => selected(text, request.versions));
  const prompts = await openPrompts(request.options);
  const outcomes: unknown[] = [];
  for (const [method, ...args] of request.calls) {
    try {
      outcomes.push(await Reflect.apply(prompts[method], prompts, args));
    } catch (error) {
      if (!(error instanceof PromptsError)) throw error;
      outcomes.push({ error: error.toJSON() });
    }
  }
  return outcomes;
}

console.log(JSON.stringify(await answerTo((await json(process.stdin)) as Request)));
