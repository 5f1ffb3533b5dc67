import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { expect, inject, onTestFinished } from "vitest";
import { startInProcess } from "./in-process.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
/** The built CLI, for `*.slow.test.ts` files. */
export const CLI = join(ROOT, "bin/prompts.js");
export const ENGINES = ["embedded", "system"] as const;

export type Env = Record<string, string | undefined>;

/** A folder that is removed when the test ends. */
export function scratch() {
  const folder = realpathSync(mkdtempSync(join(inject("scratchRoot"), "test-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** Otherwise git starts one more process after each commit, fetch and push. */
const NO_UPKEEP = "[maintenance]\nauto = false\n[receive]\nautogc = false\n";

/** An environment with its own home and git identity, and nothing of the machine's. */
export function isolatedEnv(home: string, user = "Dev"): Env {
  mkdirSync(home, { recursive: true });
  const config = `[user]\nname = ${user}\nemail = ${user.toLowerCase()}@example.com\n[init]\ndefaultBranch = main\n`;
  writeFileSync(join(home, ".gitconfig"), NO_UPKEEP + config);
  return { PATH: process.env.PATH, HOME: home, GIT_CONFIG_NOSYSTEM: "1", TZ: "UTC" };
}

/** A prompt file with one user message, and any further lines of YAML. */
export function promptText(content: string, more = "model: openai/gpt-4o-mini") {
  return `${more}\nmessages:\n  - role: user\n    content: ${JSON.stringify(content)}\n`;
}

/** A real folder, worked on by the CLI and by real git. The CLI runs from source, in the test's own process. */
export class Project {
  constructor(
    readonly dir: string,
    readonly env: Env,
    private readonly isBuilt = false,
  ) {}

  /** The same project with more environment, or seen from a subfolder. */
  with(env: Env, subfolder = "") {
    return new Project(join(this.dir, subfolder), { ...this.env, ...env }, this.isBuilt);
  }

  /** The same project, where each command is a process of the built CLI. For `*.slow.test.ts` files. */
  built() {
    return new Project(this.dir, this.env, true);
  }

  /** Starts the built CLI, for a test that needs the process itself. For `*.slow.test.ts` files. */
  start(...args: string[]) {
    if (!inject("isBuilt")) throw new Error("a test that needs the build belongs in a *.slow.test.ts file");
    return spawn(process.execPath, [CLI, ...args], { cwd: this.dir, env: this.env });
  }

  /** Starts a command without waiting for its end, such as a server. */
  launch(...args: string[]) {
    return this.isBuilt ? this.start(...args) : startInProcess(args, this.dir, this.env);
  }

  async prompts(...args: string[]): Promise<{ exit: number | string; stdout: string; stderr: string }> {
    const child = this.launch(...args);
    child.stdin.end();
    const [stdout, stderr, [code, signal]] = await Promise.all([
      buffer(child.stdout),
      buffer(child.stderr),
      once(child, "close"),
    ]);
    return { exit: code ?? signal, stdout: stdout.toString(), stderr: stderr.toString() };
  }

  /** Runs a command that must succeed, and gives what it printed. */
  async ok(...args: string[]) {
    const { exit, stdout, stderr } = await this.prompts(...args);
    expect(exit, `prompts ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
    return stdout;
  }

  async json(...args: string[]) {
    return JSON.parse(await this.ok(...args, "--json"));
  }

  async resolve(reference: string, ...flags: string[]) {
    return (await this.ok("resolve", reference, ...flags)).trim();
  }

  git(...args: string[]) {
    return execFileSync("git", args, {
      cwd: this.dir,
      env: this.env,
      encoding: "utf8",
      stdio: "pipe",
      maxBuffer: 1 << 28,
    }).trimEnd();
  }

  write(path: string, content: string | Uint8Array, mode?: number) {
    mkdirSync(dirname(join(this.dir, path)), { recursive: true });
    writeFileSync(join(this.dir, path), content, { mode });
  }

  read(path: string) {
    return readFileSync(join(this.dir, path), "utf8");
  }

  has(path: string) {
    return existsSync(join(this.dir, path));
  }

  writePrompt(name: string, content: string, more?: string) {
    this.write(`prompts/${name}.prompt.yaml`, promptText(content, more));
  }

  /** Writes a prompt and saves it, with its text as the message. */
  async save(name: string, content: string, more?: string) {
    this.writePrompt(name, content, more);
    return this.ok("save", name, "-m", content);
  }

  commitAll(message: string) {
    this.git("add", "-A");
    this.git("commit", "-m", message);
    return this.git("rev-parse", "HEAD");
  }

  refs() {
    return this.git("for-each-ref");
  }

  /** Real git is the judge of what we wrote. */
  expectSound() {
    expect(this.git("fsck", "--strict", "--no-dangling", "--no-progress")).toBe("");
  }
}

/** An empty folder that is no repo. */
export function newFolder(env: Env = {}, user?: string) {
  const base = scratch();
  mkdirSync(join(base, "work"));
  return new Project(join(base, "work"), { ...isolatedEnv(join(base, "home"), user), ...env });
}

export function newRepo(env: Env = {}) {
  const project = newFolder(env);
  project.git("init");
  return project;
}

/** Untouched copies of the remotes made so far, by their files. Making one takes a dozen git processes. */
const remotes = new Map<string, string>();

/** A bare repo whose `main` has one commit with these files. */
export function newRemote(
  files: Record<string, string> = { "prompts.config.yaml": "releaseBranch: main\n" },
) {
  const remote = newFolder();
  const key = JSON.stringify(files);
  const made = remotes.get(key);
  if (made) {
    cpSync(made, remote.dir, { recursive: true });
    return remote;
  }

  remote.git("init", "--bare", "--template=");
  const seed = newRepo();
  for (const [path, content] of Object.entries(files)) seed.write(path, content);
  seed.commitAll("Start");
  seed.git("push", remote.dir, "main");
  const copy = mkdtempSync(join(inject("scratchRoot"), "remote-"));
  cpSync(remote.dir, copy, { recursive: true });
  remotes.set(key, copy);
  return remote;
}

export function cloneOf(
  remote: Project | string,
  { user = "Dev", flags = [] as string[], env = {} as Env } = {},
) {
  const clone = newFolder(env, user);
  clone.git("clone", ...flags, typeof remote === "string" ? remote : `file://${remote.dir}`, ".");
  return clone;
}
