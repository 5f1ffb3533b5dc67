import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { compared, type Figure, prompts, run } from "./measure.js";
import { ledgerRepo } from "./repos.js";
import type { Canned } from "./server-bare.js";
import type { Load, Tally } from "./server-load.js";
import { SECRET, stop, whileServing } from "./server-process.js";

const PROMPTS = 1000;
const WRITES = 100;
const CONNECTIONS = 64;
const ROUNDS = 7;
const ROUND_MS = 1500;
const WRITES_LIMIT_MS = 300_000;
const TOKEN = { authorization: `Bearer ${SECRET}` };

const ROUTES = {
  "reads by tag, against bare node:http": (name: string) => `/api/v1/prompts/${name}:production`,
  "LangWatch reads by tag, against bare node:http": (name: string) => `/api/prompts/${name}?tag=production`,
};

export async function benchServer(): Promise<Figure[]> {
  const dir = await ledgerRepo("server", { prompts: PROMPTS, versions: 1 });
  const bare = fork(new URL("server-bare.ts", import.meta.url));
  const loader = fork(new URL("server-load.ts", import.meta.url));
  return whileServing(dir, async (port) => {
    const figures: Figure[] = [];
    let paths: string[] = [];
    let idleRate = 0;
    for (const [name, pathOf] of Object.entries(ROUTES)) {
      paths = Array.from({ length: PROMPTS }, (_, index) => pathOf(`p${index}`));
      const barePort = await ask<number>(bare, await answersTo(port, paths));
      const best = { ours: 0, bare: 0 };
      for (let round = 0; round < ROUNDS; round++) {
        best.bare = Math.max(best.bare, (await read(loader, barePort, paths, ROUND_MS)).perSecond);
        best.ours = Math.max(best.ours, (await read(loader, port, paths, ROUND_MS)).perSecond);
      }
      idleRate = best.ours;
      const detail = `${best.ours.toFixed(0)} against ${best.bare.toFixed(0)} requests a second`;
      figures.push({ name, ratio: best.ours / best.bare, target: 0.6, atLeast: true, detail });
    }
    return [...figures, ...(await writeUnderLoad(dir, loader, port, paths, idleRate))];
  }).finally(() => Promise.all([bare, loader].map(stop)));
}

async function answersTo(port: number, paths: readonly string[]): Promise<Canned[]> {
  const answers: Canned[] = [];
  for (const path of paths) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { headers: TOKEN });
    const headers = [...response.headers].filter(
      ([name]) => !["date", "connection", "keep-alive"].includes(name),
    );
    answers.push({ path, headers: Object.fromEntries(headers), body: await response.text() });
  }
  return answers;
}

async function ask<Answer>(child: ChildProcess, question: object): Promise<Answer> {
  child.send(question);
  const [answer] = await once(child, "message", { signal: AbortSignal.timeout(2 * WRITES_LIMIT_MS) });
  return answer;
}

async function read(
  loader: ChildProcess,
  port: number,
  paths: string[],
  milliseconds: number,
): Promise<Tally> {
  const load: Load = { port, paths, milliseconds, connections: CONNECTIONS, ...TOKEN };
  const tally = await ask<Tally>(loader, load);
  if (tally.failed > 0) throw new Error(`${tally.failed} reads failed`);
  return tally;
}

/** Half of the writes each have a prompt to themselves. The others all build on one version of one prompt. */
async function writeUnderLoad(
  dir: string,
  loader: ChildProcess,
  port: number,
  paths: string[],
  idleRate: number,
): Promise<Figure[]> {
  const base = JSON.parse(run(dir, prompts("get", "p0", "--json")).toString()).id;
  const write = async (index: number): Promise<number> => {
    const isContested = index % 2 === 0;
    const response = await fetch(`http://127.0.0.1:${port}/api/v1/prompts/p${isContested ? 0 : index}`, {
      method: "PATCH",
      headers: { ...TOKEN, ...(isContested && { "if-match": base }) },
      body: JSON.stringify({ fields: { model: `model-${index}` }, tags: ["production"] }),
      signal: AbortSignal.timeout(WRITES_LIMIT_MS),
    });
    const text = await response.text();
    if (response.ok || response.status === 409) return response.status;
    throw new Error(`a write got ${response.status}: ${text}`);
  };
  const began = performance.now();
  const reading = read(loader, port, paths, WRITES_LIMIT_MS);
  const writing = Promise.all(Array.from({ length: WRITES }, (_, index) => write(index))).finally(() =>
    loader.send("stop"),
  );
  const [{ answered, perSecond, slowestMs }, statuses] = await Promise.all([reading, writing]);
  const seconds = (performance.now() - began) / 1000;

  const saved = statuses.filter((status) => status === 200).length;
  const listed: { version: string; tags: string[] }[] = JSON.parse(
    run(dir, prompts("list", "--json")).toString(),
  );
  const kept = listed.filter(
    ({ version, tags }) => version === "1.1.0" && tags.includes("production"),
  ).length;
  const oneWriteMs = (seconds * 1000) / saved;
  return [
    {
      name: `share of accepted writes kept, of ${WRITES} at once`,
      ratio: kept / saved,
      target: 1,
      atLeast: true,
      detail: `${saved} saved and ${WRITES - saved} got 409 in ${seconds.toFixed(1)} s; none of ${answered} reads failed`,
    },
    {
      name: "reads meanwhile, against reads alone",
      ratio: perSecond / idleRate,
      target: 0.5,
      atLeast: true,
      detail: `${perSecond.toFixed(0)} against ${idleRate.toFixed(0)} requests a second`,
    },
    compared("the slowest of those reads, against one write", slowestMs, oneWriteMs, 1),
  ];
}
