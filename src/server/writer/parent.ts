import { type ChildProcess, fork } from "node:child_process";
import { join } from "node:path";
import { StorageError } from "../../base/errors.js";
import type { BackendEvents, Live, WriteRequest } from "../http/backend.js";
import { RelayedFailure } from "../http/refusal.js";
import { Reply } from "../http/replies.js";
import type { Cancel, Job, Report, WriterOptions } from "./messages.js";
import { WRITE_FOR_SERVER } from "./word.js";

interface Asker {
  resolve(reply: Reply): void;
  reject(error: Error): void;
  live: Live | undefined;
}

/** Hands writes, fetches and calls of models to a second process, so that no read waits for one. It starts with the first. */
export class WriterProcess {
  private running: { child: ChildProcess; ended: Promise<void> } | undefined;
  private readonly waiting = new Map<number, Asker>();
  private lastId = 0;

  constructor(
    private readonly options: WriterOptions,
    private readonly onRemark: BackendEvents["onRemark"],
  ) {}

  write(request: WriteRequest, live?: Live): Promise<Reply> {
    return this.ask(request, live);
  }

  async fetch(): Promise<void> {
    await this.ask(undefined);
  }

  /** Resolves once the writes that were begun are done. */
  async close(): Promise<void> {
    const { running } = this;
    running?.child.send("stop", () => undefined);
    await running?.ended;
  }

  private ask(request: WriteRequest | undefined, live?: Live): Promise<Reply> {
    this.running ??= this.start();
    const job: Job = { id: ++this.lastId, options: this.options, request };
    // A message that cannot be sent means that the process has ended, which fails all who wait.
    const { child } = this.running;
    child.send(job, () => undefined);
    const cancel = (): unknown => child.send({ cancel: job.id } satisfies Cancel, () => undefined);
    if (live?.signal.aborted) cancel();
    live?.signal.addEventListener("abort", () => this.waiting.has(job.id) && cancel());
    return new Promise((resolve, reject) => this.waiting.set(job.id, { resolve, reject, live }));
  }

  private start(): { child: ChildProcess; ended: Promise<void> } {
    const child = fork(join(import.meta.dirname, "start.cjs"), [WRITE_FOR_SERVER], {
      serialization: "advanced",
      execArgv: [],
    });
    child.on("message", (report: Report) => this.receive(report));
    const ended = new Promise<unknown>((end) => child.on("error", end).on("close", end)).then(() => {
      this.running = undefined;
      const error = new StorageError("the server's process for writes ended before it answered", {
        hint: "a write happens whole or not at all; repeat it",
      });
      for (const { reject } of this.waiting.values()) reject(error);
      this.waiting.clear();
    });
    return { child, ended };
  }

  private receive(report: Report): void {
    if (report.kind === "remark") {
      this.onRemark?.(report.remark);
      return;
    }
    const asker = this.waiting.get(report.id);
    if (report.kind === "event") {
      asker?.live?.emit(report.event, report.data);
      return;
    }
    this.waiting.delete(report.id);
    if (report.kind === "done") asker?.resolve(new Reply(report.json, report));
    else asker?.reject(new RelayedFailure(report.failure));
  }
}
