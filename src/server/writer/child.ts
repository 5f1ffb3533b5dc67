import { failureOf } from "../http/refusal.js";
import { CloneWriter } from "./clone-writer.js";
import type { Job, Report } from "./messages.js";

/** The process that writes for a server. It ends when the server does, once its writes are done. */
export async function takeWrites(): Promise<void> {
  const report = (message: Report): unknown => process.connected && process.send?.(message, () => undefined);
  const begun = new Set<Promise<unknown>>();
  let writer: CloneWriter | undefined;

  const carryOut = async ({ id, options, request }: Job): Promise<Report> => {
    writer ??= new CloneWriter(options, (remark) => report({ kind: "remark", remark }));
    try {
      const reply = await (request ? writer.write(request) : writer.fetch());
      return { kind: "done", id, json: reply?.body.toString() ?? "", versionId: reply?.versionId };
    } catch (thrown) {
      return { kind: "failed", id, failure: failureOf(thrown) };
    }
  };

  // Ctrl+C reaches the whole process group, and the server still has its requests in flight to answer.
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => undefined);
  await new Promise<void>((stop) => {
    process.on("disconnect", stop).on("message", (job: Job | "stop") => {
      if (job === "stop") return stop();
      const done: Promise<unknown> = carryOut(job)
        .then(report)
        .then(() => begun.delete(done));
      begun.add(done);
    });
  });
  writer?.stopFetching();
  await Promise.all(begun);
  await writer?.close();
  process.removeAllListeners("message").removeAllListeners("disconnect");
}
