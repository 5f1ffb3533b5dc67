import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { openSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { CLI, ENV } from "./measure.js";

export const SECRET = "bench";

/** Runs `prompts serve` on loopback as it would be deployed: with a token to check, and a log of every request. */
export async function whileServing<T>(dir: string, work: (port: number) => T | Promise<T>): Promise<T> {
  const log = `${dir}.log`;
  const server = spawn(process.execPath, [CLI, "serve", "--port", "0"], {
    cwd: dir,
    env: { ...ENV, PROMPTS_TOKENS: `bench:write:${SECRET}` },
    stdio: ["ignore", openSync(log, "w"), "inherit"],
  });
  try {
    return await work(await portIn(log, server));
  } finally {
    await stop(server);
  }
}

export async function stop(child: ChildProcess): Promise<void> {
  if (child.kill()) await once(child, "exit");
}

async function portIn(log: string, server: ChildProcess): Promise<number> {
  for (; server.exitCode === null; await sleep(50)) {
    const [, port] = /:(\d+)\n/.exec(readFileSync(log, "utf8")) ?? [];
    if (port) return Number(port);
  }
  throw new Error("the server did not start");
}
