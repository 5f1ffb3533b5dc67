import type { ChildProcessWithoutNullStreams } from "node:child_process";
import type { GitObject, Oid } from "../model/types.js";
import { PACK_TYPES } from "../packs/pack.js";
import { failure, type GitCommand, setAwaited } from "./command.js";

const ARGS = ["--no-replace-objects", "cat-file", "--batch"];

interface Request {
  resolve(object: GitObject | undefined): void;
  reject(error: unknown): void;
}

/** One `git cat-file --batch` that answers every read, in order. */
export class CatFile {
  ended = false;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly requests: Request[] = [];
  private chunks: Buffer[] = [];
  /** How many more bytes the answer in hand needs. */
  private lacking = 0;

  constructor(git: GitCommand) {
    let stderr = "";
    this.child = git.start(ARGS, { env: { GIT_TERMINAL_PROMPT: "0" } });
    this.child.stdout.on("data", (chunk: Buffer) => this.receive(chunk));
    this.child.stderr.on("data", (chunk: Buffer) => {
      stderr = (stderr + chunk).slice(-2000);
    });
    this.child.on("error", (error) => this.fail(error));
    this.child.on("close", (status) => this.fail(failure(ARGS, { status, stderr, stdout: Buffer.alloc(0) })));
  }

  read(oid: Oid): Promise<GitObject | undefined> {
    return new Promise((resolve, reject) => {
      if (this.requests.push({ resolve, reject }) === 1) setAwaited(this.child, true);
      this.child.stdin.write(`${oid}\n`);
    });
  }

  close(): void {
    this.ended = true;
    this.child.stdin.end();
  }

  private fail(error: unknown): void {
    this.ended = true;
    for (const request of this.requests.splice(0)) request.reject(error);
  }

  /** An answer is `ID missing`, or `ID TYPE SIZE` and then the content, each ending in a line feed. */
  private receive(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.lacking -= chunk.length;
    if (this.lacking > 0) return;
    let rest = Buffer.concat(this.chunks);
    for (let line = rest.indexOf("\n"); line >= 0; line = rest.indexOf("\n")) {
      const [, name, size] = rest.toString("latin1", 0, line).split(" ");
      const type = PACK_TYPES.find((known) => known === name);
      const end = line + 1 + (type ? Number(size) + 1 : 0);
      this.lacking = end - rest.length;
      if (this.lacking > 0) break;
      this.requests.shift()?.resolve(type && { type, data: rest.subarray(line + 1, end - 1) });
      rest = rest.subarray(end);
    }
    this.chunks = [rest];
    if (this.requests.length === 0) setAwaited(this.child, false);
  }
}
