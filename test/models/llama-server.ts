import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type { TestProject } from "vitest/node";

declare module "vitest" {
  interface ProvidedContext {
    /** The real model's server, and the key that it asks for. */
    llama: { origin: string; key: string };
  }
}

const [PROGRAM, MODEL] = ["llama/bin/llama-server", "model/model.gguf"].map((path) =>
  fileURLToPath(new URL(`../../.tools/${path}`, import.meta.url)),
);
const KEY = "llama-0123456789";
const MOST_SECONDS_TO_START = 180;

/** Serves the model on loopback for as long as the tests run. */
export async function setup(project: TestProject) {
  if (!existsSync(PROGRAM) || !existsSync(MODEL))
    throw new Error("no model is installed; run .ci/install-model");
  const port = await freePort();
  // One thread and one slot: more are slower on a busy machine, and make answers depend on their neighbours.
  const flags = `--host 127.0.0.1 --port ${port} --api-key ${KEY} --alias smol --offline --no-ui
    --threads 1 --parallel 1 --ctx-size 2048 --cache-ram 0`.split(/\s+/);
  const server = spawn(PROGRAM, ["--model", MODEL, ...flags], {
    env: {},
    stdio: ["ignore", "ignore", "pipe"],
  });
  const closed = once(server, "close");
  let log = "";
  server.stderr.on("data", (chunk) => {
    log = (log + chunk).slice(-4000);
  });
  const kill = () => void server.kill("SIGKILL");
  process.once("exit", kill);

  const origin = `http://127.0.0.1:${port}`;
  const deadline = Date.now() + MOST_SECONDS_TO_START * 1000;
  while (!(await isHealthy(origin))) {
    if (server.exitCode !== null || server.signalCode !== null || Date.now() > deadline) {
      kill();
      throw new Error(`llama-server did not start:\n${log}`);
    }
    await sleep(200);
  }
  project.provide("llama", { origin, key: KEY });
  return async () => {
    kill();
    await closed;
  };
}

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

function isHealthy(origin: string) {
  return fetch(`${origin}/health`).then(
    ({ ok }) => ok,
    () => false,
  );
}
