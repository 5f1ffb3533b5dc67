import { constants, getPriority, setPriority } from "node:os";
import { failureOf, Refusal } from "../http/refusal.js";
import { CloneWriter } from "./clone-writer.js";
import type { Cancel, Job, Report } from "./messages.js";

/** The process that writes for a server. It ends when the server does, once its writes are done. */
export async function takeWrites(): Promise<void> {
  // Where cores are few, the reads go first.
  setPriority(Math.min(getPriority() + 8, constants.priority.PRIORITY_LOW));
  const report = (message: Report): unknown => process.connected && process.send?.(message, () => undefined);
  const begun = new Set<Promise<unknown>>();
  const cancels = new Map<number, AbortController>();
  let writer: CloneWriter | undefined;

  const carryOut = async ({ id, options, request }: Job): Promise<Report> => {
    writer ??= new CloneWriter(options, (remark) => report({ kind: "remark", remark }));
    const cancel = new AbortController();
    cancels.set(id, cancel);
    const emit = (event: string, data: object): unknown => report({ kind: "event", id, event, data });
    try {
      const reply = await (request ? writer.write(request, { signal: cancel.signal, emit }) : writer.fetch());
      return { kind: "done", id, json: reply?.body.toString() ?? "", versionId: reply?.versionId };
    } catch (thrown) {
      return {
        kind: "failed",
        id,
        failure: failureOf(cancel.signal.aborted && thrown === cancel.signal.reason ? stopped() : thrown),
      };
    } finally {
      cancels.delete(id);
    }
  };

  // Ctrl+C reaches the whole process group, and the server still has its requests in flight to answer.
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => undefined);
  await new Promise<void>((stop) => {
    process.on("disconnect", stop).on("message", (job: Job | Cancel | "stop") => {
      if (job === "stop") return stop();
      if ("cancel" in job) return cancels.get(job.cancel)?.abort();
      const done: Promise<unknown> = carryOut(job)
        .then(report)
        .then(() => begun.delete(done));
      begun.add(done);
    });
  });
  writer?.stopFetching();
  for (const cancel of cancels.values()) cancel.abort();
  await Promise.all(begun);
  await writer?.close();
  process.removeAllListeners("message").removeAllListeners("disconnect");
}

/** A caller that has left reads no answer, so whoever reads this was stopped by the server. */
function stopped(): Refusal {
  return new Refusal("unavailable", "the call was stopped, as the server is shutting down", "send it again");
}
