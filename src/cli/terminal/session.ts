import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { ChalkInstance } from "chalk";
import { describeProblem, type Problem, type PromptsError, UsageError } from "../../base/errors.js";
import { printable } from "../../base/text.js";
import { readStore } from "../../operations/read/open-store.js";
import { type Remark, Repo, type RepoOptions } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import { fetchIfDue } from "../../store/sync/fetch.js";
import { harmless, hasColour, isTerminal, STDERR, STDIN, STDOUT, toJson, write } from "./output.js";

export interface GlobalFlags {
  C?: string;
  json?: boolean;
  offline?: boolean;
}

export interface View {
  chalk: ChalkInstance;
  /** The terminal's columns; unbounded elsewhere, so that scripts get whole lines. */
  width: number;
}

const LABEL_COLOURS = { error: 31, warning: 33, note: 36, hint: 2 };

/** One run of a command: where it works, and how it talks to the user. */
export class Session {
  readonly json: boolean;
  /** The name that the user picked after the command found several. */
  picked: string | undefined;
  private opened: Promise<Repo> | undefined;
  private readonly said = new Set<string>();
  private showsProgress = false;

  constructor(private readonly flags: GlobalFlags) {
    this.json = flags.json === true;
  }

  get cwd(): string {
    const folder = resolve(this.flags.C ?? ".");
    if (statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return folder;
    throw new UsageError(`there is no folder ${folder}`, { hint: "-C takes a folder that exists" });
  }

  /** Only a person at a terminal is ever asked anything. */
  get interactive(): boolean {
    return !this.json && isTerminal(STDIN) && isTerminal(STDERR);
  }

  get repoOptions(): RepoOptions {
    const onProgress = (line: string): void => this.progress(line);
    return {
      offline: this.flags.offline,
      onRemark: (remark) => this.remark(remark),
      transfer: isTerminal(STDERR) ? { onProgress } : {},
    };
  }

  /** The repo around the working folder. A command that fetches by itself turns the automatic fetch off. */
  repo({ fetch = true } = {}): Promise<Repo> {
    this.opened ??= Repo.open(this.cwd, this.repoOptions).then(async (repo) => {
      if (fetch) await fetchIfDue(repo);
      return repo;
    });
    return this.opened;
  }

  async store(): Promise<Store> {
    return readStore(await this.repo());
  }

  /** Prints the result as JSON, or as the lines that `present` makes of a copy that is safe for a terminal. */
  async print<T>(result: T, present: (result: T, view: View) => string | readonly string[]): Promise<void> {
    if (this.json) return this.printJson(result);
    const text = [present(harmless(result), await this.view())].flat().join("\n");
    if (text !== "") this.write(text.endsWith("\n") ? text : `${text}\n`);
  }

  printJson(result: unknown): void {
    this.write(toJson(result));
  }

  /** Users' own content: byte for byte to a pipe or file, and spelled out where it could drive a terminal. */
  printContent(content: Buffer | string): void {
    this.write(isTerminal(STDOUT) ? printable(content.toString().replaceAll("\r\n", "\n")) : content);
  }

  /** For text that is safe already. */
  write(content: Buffer | string): void {
    this.progress("");
    write(STDOUT, content);
  }

  async view(fd: typeof STDOUT | typeof STDERR = STDOUT): Promise<View> {
    const { Chalk } = await import("chalk");
    const columns = isTerminal(fd) ? (fd === STDOUT ? process.stdout : process.stderr).columns : 0;
    return { chalk: new Chalk({ level: hasColour(fd) ? 1 : 0 }), width: columns || Number.POSITIVE_INFINITY };
  }

  remark({ level, message, hint }: Remark): void {
    if (this.said.has(message)) return;
    this.said.add(message);
    this.say(level, message, hint);
  }

  warn(problem: Problem): void {
    this.remark({ level: "warning", message: describeProblem(problem), hint: problem.hint });
  }

  fail(error: PromptsError): void {
    if (this.json) this.printJson({ error: error.toJSON() });
    else this.say("error", error.message, error.hint);
  }

  /** Replaces the terminal's last line. An empty one clears it. */
  progress(line: string): void {
    if ((line === "" && !this.showsProgress) || !isTerminal(STDERR)) return;
    const columns = process.stderr.columns || 80;
    this.status(
      printable(line.trim())
        .replaceAll("\n", " ")
        .slice(0, columns - 1),
    );
  }

  /** The same, for a line that is safe already and fits the terminal. */
  status(line: string): void {
    this.showsProgress = line !== "";
    write(STDERR, `\r\x1b[K${line}`);
  }

  async close(): Promise<void> {
    this.progress("");
    await this.opened?.then(
      ({ git }) => git.close(),
      () => undefined,
    );
  }

  /** Each line gets the label, but for indented ones, which go on from the line before. */
  say(kind: keyof typeof LABEL_COLOURS, text: string, hint?: string): void {
    const label = hasColour(STDERR) ? `\x1b[${LABEL_COLOURS[kind]}m${kind}:\x1b[0m` : `${kind}:`;
    const lines = printable(text)
      .split("\n")
      .map((line) => (/^\S/.test(line) ? `${label} ${line}` : line));
    this.progress("");
    write(STDERR, `${lines.join("\n")}\n`);
    if (hint) this.say("hint", hint);
  }
}
