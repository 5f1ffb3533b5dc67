import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { basename, dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { onTestFinished, vi } from "vitest";
import { openPrompts } from "../../src/index.js";
import { serveRepos } from "../support/http-remote.js";
import { newRepo, type Project, ROOT } from "../support/project.js";

export const TSC = join(ROOT, "node_modules/typescript/bin/tsc");

/** Opens the library in this process with the project's environment, and collects its warnings. */
export async function open(project: Project, options: object = { dir: project.dir }) {
  for (const [name, value] of Object.entries({ ...project.env, CI: "", XDG_CACHE_HOME: "" }))
    vi.stubEnv(name, value);
  const warnings = [];
  const prompts = await openPrompts({ onWarning: (warning) => warnings.push(warning), ...options });
  onTestFinished(() => {
    prompts.close();
    vi.unstubAllEnvs();
  });
  return { prompts, warnings, versionOf: async (...args) => (await prompts.get(...args)).version };
}

/** A repo with the fixtures saved. */
export async function withFixtures() {
  const repo = newRepo();
  cpSync(join(ROOT, "fixtures/prompts"), join(repo.dir, "prompts"), { recursive: true });
  await repo.ok("save", "-m", "Start");
  return repo;
}

/** triage at 1.0.0 (under production), 1.0.1 and 2.0.0. */
export async function withHistory(repo = newRepo()) {
  await repo.save("triage", "Sort {{ ticket }}.");
  await repo.ok("tag", "assign", "production", "triage");
  await repo.save("triage", "Please sort {{ ticket }}.");
  await repo.save("triage", "Sort {{ ticket }} for {{ product }}.");
  return repo;
}

/** Lets code in the project import the built package by its name. */
export function linkPackage(project: Project) {
  mkdirSync(join(project.dir, "node_modules"), { recursive: true });
  symlinkSync(ROOT, join(project.dir, "node_modules/git-prompts"), "junction");
}

export async function node({ dir, env }: Pick<Project, "dir" | "env">, ...args: string[]) {
  const child = spawn(process.execPath, args, { cwd: dir, env });
  onTestFinished(() => void child.kill());
  const [stdout, stderr, [exit]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "close"),
  ]);
  return { exit, stdout, stderr };
}

export async function listen(handle: (request: IncomingMessage, response: ServerResponse) => unknown) {
  const server = createServer(handle);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Stands before a server, counts its requests, and fails as `fault` says. */
export async function proxyTo(target: string) {
  const proxy = {
    url: "",
    requests: [] as string[],
    fault: undefined as undefined | ((response: ServerResponse) => void),
  };
  proxy.url = await listen(async (request, response) => {
    proxy.requests.push(String(request.url));
    if (proxy.fault) return proxy.fault(response);
    const answer = await fetch(target + request.url).catch(() => undefined);
    response.writeHead(answer?.status ?? 502).end(await answer?.text());
  });
  return proxy;
}

export async function gitHost(repo) {
  const host = await serveRepos(dirname(repo.dir));
  onTestFinished(host.close);
  return { ...host, address: `${host.url}/${basename(repo.dir)}/.git` };
}
