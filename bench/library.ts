import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type { Figure } from "./measure.js";

type Call = (turn: number) => Promise<unknown>;

const ROUNDS = 15;
const CALLS_A_ROUND = 40_000;
const MESSAGES = [
  {
    role: "system",
    content: "You sort support tickets for {{product}}. Choose one queue, and answer in {{language}}.",
  },
  { role: "user", content: "{{ticket}}" },
];
const VALUES = { product: "the shop", language: "English", ticket: "I was charged twice for one order." };

/** The built package and the client to compare with, each as an app would load it. */
const require = createRequire(import.meta.url);
const requireSdk = createRequire(new URL("../test/formats/providers/package.json", import.meta.url));

export async function benchLibrary(): Promise<Figure[]> {
  const { openPrompts } = require("git-prompts") as typeof import("../src/index.js");
  const dir = mkdtempSync(join(tmpdir(), "prompts-bench-"));
  const mock = await langfuseMock();
  try {
    execFileSync(
      process.execPath,
      [fileURLToPath(new URL("../bin/prompts.js", import.meta.url)), "-C", dir, "init"],
      { stdio: "ignore" },
    );
    const prompts = await openPrompts(dir);
    const author = { name: "Bench", email: "bench@example.com" };
    await prompts.create("sorter", { messages: MESSAGES, tags: ["production", "staging"], author });
    await prompts.update("sorter", { temperature: 0, author });
    await prompts.tags.assign("staging", "sorter", { weight: 50, author });

    const { LangfuseClient } = requireSdk("@langfuse/client");
    const langfuse = new LangfuseClient({ baseUrl: mock.url, publicKey: "pk", secretKey: "sk" });
    const theirs: Call = async () => (await langfuse.prompt.get("sorter", { type: "chat" })).compile(VALUES);
    const ours: Call = async () => (await prompts.get("sorter:production")).compile(VALUES).messages;
    const split: Call = async (turn) =>
      (await prompts.get("sorter:staging", { key: `user-${turn}` })).compile(VALUES);
    if (JSON.stringify(await ours(0)) !== JSON.stringify(await theirs(0)))
      throw new Error("the two clients do not compile the same messages");

    const results = [await speed(ours, theirs), await memory(split)];
    prompts.close();
    return results;
  } finally {
    mock.close();
    rmSync(dir, { recursive: true, force: true });
  }
}

/** Rounds alternate and the best counts, so that a busy machine slows both alike. */
async function speed(ours: Call, theirs: Call): Promise<Figure> {
  let [our, their] = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
  for (let round = 0; round < ROUNDS; round++) {
    our = Math.min(our, await microsecondsEach(ours, CALLS_A_ROUND));
    their = Math.min(their, await microsecondsEach(theirs, CALLS_A_ROUND));
  }
  const detail = `${our.toFixed(2)} µs against ${their.toFixed(2)} µs a call`;
  return {
    name: "cached get and compile, against @langfuse/client",
    ratio: our / their,
    target: 0.5,
    detail,
  };
}

async function memory(call: Call): Promise<Figure> {
  await microsecondsEach(call, 50_000);
  const before = liveHeap();
  await microsecondsEach(call, 1_000_000);
  const after = liveHeap();
  const detail = `${(before / 1e6).toFixed(1)} MB, then ${(after / 1e6).toFixed(1)} MB, each call with its own key`;
  return { name: "heap after a million calls, against before", ratio: after / before, target: 1.05, detail };
}

async function microsecondsEach(call: Call, calls: number): Promise<number> {
  const start = performance.now();
  for (let turn = 0; turn < calls; turn++) await call(turn);
  return ((performance.now() - start) * 1000) / calls;
}

function liveHeap(): number {
  setFlagsFromString("--expose-gc");
  runInNewContext("gc")();
  return process.memoryUsage().heapUsed;
}

async function langfuseMock(): Promise<{ url: string; close(): void }> {
  const prompt = {
    name: "sorter",
    version: 1,
    type: "chat",
    prompt: MESSAGES,
    config: {},
    labels: ["production"],
    tags: [],
  };
  const server = createServer((_, response) => {
    response
      .writeHead(200, { "content-type": "application/json", connection: "close" })
      .end(JSON.stringify(prompt));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, close: () => server.close() };
}
