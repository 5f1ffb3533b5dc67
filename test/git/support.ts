import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { beforeEach, onTestFinished, vi } from "vitest";
import { signature } from "../../src/git/model/identity.js";
import { hashObject } from "../../src/git/model/objects.js";
import type { GitObject } from "../../src/git/model/types.js";
import { openGit } from "../../src/git/open.js";
import { ENGINES, isolatedEnv, scratch } from "../support/project.js";

export { ENGINES, scratch };

export const DEV = signature({ name: "Dev", email: "dev@example.com" }, new Date(1_700_000_000_000));

/** Gives each test a home of its own, and none of the machine's git settings. */
export function useEngine(engine?: string) {
  beforeEach(() => {
    for (const name of Object.keys(process.env)) {
      if (/^(GIT_|PROMPTS_|XDG_|SSH_|EMAIL$)|_proxy$/i.test(name)) vi.stubEnv(name, undefined);
    }
    for (const [name, value] of Object.entries(isolatedEnv(scratch()))) vi.stubEnv(name, value);
    vi.stubEnv("GIT_ATTR_NOSYSTEM", "1");
    vi.stubEnv("PROMPTS_GIT", engine);
    return () => vi.unstubAllEnvs();
  });
}

export function blob(content: string | Buffer): [string, GitObject] {
  const object: GitObject = { type: "blob", data: Buffer.from(content) };
  return [hashObject("sha1", object), object];
}

const PATH = process.env.PATH;

/** A folder in which the real git is the judge. */
export class Folder {
  constructor(readonly dir = scratch()) {}

  path(...parts: string[]) {
    return join(this.dir, ...parts);
  }

  bytes(args: string[], input?: string | Buffer, env = {}) {
    const options = { cwd: this.dir, input, env: { ...process.env, PATH, ...env }, maxBuffer: 2 ** 28 };
    return execFileSync("git", args, { ...options, stdio: "pipe" });
  }

  git(...args: string[]) {
    return this.bytes(args).toString().trimEnd();
  }

  write(files: Record<string, string | Buffer>, mode?: number) {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(path)), { recursive: true });
      writeFileSync(this.path(path), content, { mode });
    }
  }

  hook(name: string, script: string, folder = ".git/hooks") {
    this.write({ [`${folder}/${name}`]: `#!/bin/sh\n${script}\n` }, 0o755);
  }

  commit(files: Record<string, string | Buffer>, message = "Change") {
    this.write(files);
    this.git("add", "-A");
    this.git("commit", "-q", "--allow-empty", "-m", message);
    return this.git("rev-parse", "HEAD");
  }

  /** A commit on no branch, which changes `parent` by these files; `null` removes one. */
  draft(files: Record<string, string | null>, parent?: string) {
    const env = { GIT_INDEX_FILE: join(scratch(), "index") };
    const run = (args: string[], input?: string) => this.bytes(args, input, env).toString().trim();
    if (parent) run(["read-tree", parent]);
    const index = Object.entries(files).map(([path, text]) => ({
      path,
      oid: text === null ? undefined : run(["hash-object", "-w", "--stdin"], text),
    }));
    for (const { path, oid } of index) {
      if (oid) run(["update-index", "--add", "--replace", "--cacheinfo", "100644", oid, path]);
      else run(["update-index", "--force-remove", "--", path]);
    }
    const tree = run(["write-tree"]);
    return { tree, index, oid: run(["commit-tree", tree, "-m", "Draft", ...(parent ? ["-p", parent] : [])]) };
  }

  /** Saves files on the current branch through the engine under test. */
  async save(files: Record<string, string | null>) {
    const git = await this.open();
    const from = await git.readRef("HEAD");
    const { oid, index } = this.draft(files, from);
    for (const [path, text] of Object.entries(files)) {
      if (text === null) rmSync(this.path(path));
      else this.write({ [path]: text });
    }
    const ref = (await git.readSymbolicRef("HEAD")) ?? "HEAD";
    await git.moveRefs([{ ref, from, to: oid }], { reason: "save", index });
    return oid;
  }

  status() {
    return this.git("status", "--porcelain", "-z").split("\0").filter(Boolean);
  }

  /** Throws when git finds fault. */
  fsck() {
    return this.git("fsck", "--strict", "--no-dangling");
  }

  async open() {
    const git = await openGit(this.dir);
    onTestFinished(() => git.close());
    return git;
  }
}

export function newRepo(...options: string[]) {
  const repo = new Folder();
  repo.git("init", "-q", ...options);
  return repo;
}

export function cloneOf(url: string, ...options: string[]) {
  const clone = new Folder();
  clone.git("clone", "-q", ...options, url, ".");
  return clone;
}

let bundle: string | undefined;

/** Runs code in a process of its own, with `git` open on the repo. `before` runs ahead of all our code. */
export async function runScript(repo: Folder, code: string, before = "") {
  bundle ??= buildSync({
    entryPoints: [fileURLToPath(new URL("../../src/git/open.ts", import.meta.url))],
    bundle: true,
    platform: "node",
    format: "iife",
    globalName: "layer",
    write: false,
  }).outputFiles[0].text;
  const child = spawn(process.execPath, ["-"], { cwd: repo.dir, stdio: ["pipe", "ignore", "inherit"] });
  child.stdin.end(`${before}\n${bundle}\nlayer.openGit(".").then(async (git) => { ${code} });`);
  const [status, signal] = await once(child, "close");
  return { status, signal };
}
