import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from "node:child_process";
import type { Socket } from "node:net";
import { StorageError } from "../../base/errors.js";
import { printable } from "../../base/text.js";
import { installedGit } from "../repo/files.js";
import type { Layout } from "../repo/location.js";

/** Those of `git rev-parse --local-env-vars` that would send git to another repo. */
const REPO_VARIABLES = [
  "GIT_DIR",
  "GIT_WORK_TREE",
  "GIT_COMMON_DIR",
  "GIT_INDEX_FILE",
  "GIT_OBJECT_DIRECTORY",
  "GIT_ALTERNATE_OBJECT_DIRECTORIES",
  "GIT_QUARANTINE_PATH",
  "GIT_PREFIX",
  "GIT_CONFIG",
];
const PATHSPEC_VARIABLES = ["LITERAL", "GLOB", "NOGLOB", "ICASE"].map((kind) => `GIT_${kind}_PATHSPECS`);

export interface Options {
  input?: Buffer | string;
  env?: NodeJS.ProcessEnv;
  /** In a session of its own: it has no terminal, and a signal to our process group does not reach it. */
  detached?: boolean;
  /** For a quick question with no input, whose answer all else waits for. It spares setting up streams. */
  blocking?: boolean;
}

export interface Outcome {
  status: number | null;
  stdout: Buffer;
  stderr: string;
}

/** Git's own words, fit to follow a colon. */
export function wordsOf(stderr: string): string {
  return printable(stderr.replace(/^(?:fatal|error): |\r$/gm, "").trim());
}

export function failure(args: readonly string[], { stderr, status }: Outcome): StorageError {
  const name = args.find((arg) => /^[a-z-]+$/.test(arg) && !arg.startsWith("-"));
  return new StorageError(
    `git ${name} failed: ${wordsOf(stderr) || `it ended with ${status ?? "a signal"}`}`,
  );
}

export function outcomeOf(child: ChildProcessWithoutNullStreams): Promise<Outcome> {
  const stdout: Buffer[] = [];
  const stderr: Buffer[] = [];
  child.stdout.on("data", (chunk: Buffer) => stdout.push(chunk));
  child.stderr.on("data", (chunk: Buffer) => stderr.push(chunk));
  return new Promise((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (status) => {
      resolve({ status, stdout: Buffer.concat(stdout), stderr: Buffer.concat(stderr).toString() });
    });
  });
}

/** Whether the child keeps this process alive. */
export function setAwaited(child: ChildProcessWithoutNullStreams, awaited: boolean): void {
  const pipes = [child.stdin, child.stdout, child.stderr] as unknown as Socket[];
  for (const handle of [child, ...pipes]) handle[awaited ? "ref" : "unref"]();
}

export function nulSeparated(items: readonly string[]): string {
  return items.map((item) => `${item}\0`).join("");
}

/** Runs the installed git in one repo, with no shell in between. */
export class GitCommand {
  constructor(
    private readonly cwd: string,
    private readonly repoEnv: NodeJS.ProcessEnv = {},
  ) {}

  /** Git finds a working tree by itself where it can, since only then does it apply `safe.directory`. */
  static in({ root, gitDir, indexFile, objectDir, ambient }: Layout): GitCommand {
    const { GIT_DIR, GIT_OBJECT_DIRECTORY, GIT_ALTERNATE_OBJECT_DIRECTORIES, GIT_QUARANTINE_PATH } =
      process.env;
    const named = !root || (ambient && GIT_DIR) ? { GIT_DIR: gitDir, GIT_WORK_TREE: root } : {};
    const inherited = {
      GIT_INDEX_FILE: indexFile,
      GIT_OBJECT_DIRECTORY: GIT_OBJECT_DIRECTORY && objectDir,
      GIT_ALTERNATE_OBJECT_DIRECTORIES,
      GIT_QUARANTINE_PATH,
    };
    return new GitCommand(root ?? gitDir, { ...named, ...(ambient ? inherited : {}) });
  }

  start(args: readonly string[], { env, detached }: Options = {}): ChildProcessWithoutNullStreams {
    const child = spawn(installedGit() ?? "git", args, {
      ...this.setting(env),
      detached: detached && process.platform !== "win32",
    });
    // A git that stops reading has failed, and its exit status says so.
    child.stdin.on("error", () => {});
    return child;
  }

  async run(args: readonly string[], options: Options = {}): Promise<Outcome> {
    if (options.blocking) {
      const { status, stdout, stderr, error } = spawnSync(installedGit() ?? "git", args, {
        ...this.setting(options.env),
        maxBuffer: Infinity,
      });
      if (error) throw error;
      return { status, stdout, stderr: stderr.toString() };
    }
    const child = this.start(args, options);
    child.stdin.end(options.input);
    return outcomeOf(child);
  }

  async output(args: readonly string[], options?: Options): Promise<string> {
    const outcome = await this.run(args, options);
    if (outcome.status !== 0) throw failure(args, outcome);
    return outcome.stdout.toString();
  }

  /** For commands that exit with 1 to say that they found nothing. */
  async query(args: readonly string[], options?: Options): Promise<string | undefined> {
    const outcome = await this.run(args, options);
    if (outcome.status === 1) return undefined;
    if (outcome.status !== 0) throw failure(args, outcome);
    return outcome.stdout.toString();
  }

  private setting(env: NodeJS.ProcessEnv = {}): { cwd: string; env: NodeJS.ProcessEnv; windowsHide: true } {
    const cleared = Object.fromEntries(
      [...REPO_VARIABLES, ...PATHSPEC_VARIABLES].map((name) => [name, undefined]),
    );
    // Some of git's messages are read here, so they must not be translated.
    return {
      cwd: this.cwd,
      env: { ...process.env, LANGUAGE: "en", ...cleared, ...this.repoEnv, ...env },
      windowsHide: true,
    };
  }
}
