import { connect } from "node:net";

export interface Load {
  port: number;
  paths: string[];
  authorization: string;
  connections: number;
  /** It ends sooner on the message `stop`. */
  milliseconds: number;
}

export interface Tally {
  answered: number;
  failed: number;
  perSecond: number;
  slowestMs: number;
}

let deadline = 0;

/** On raw sockets, one request at a time on each: Node's own client would be slower than either server. */
async function apply({ port, paths, authorization, connections, milliseconds }: Load): Promise<Tally> {
  const requests = paths.map((path) =>
    Buffer.from(`GET ${path} HTTP/1.1\r\nhost: 127.0.0.1:${port}\r\nauthorization: ${authorization}\r\n\r\n`),
  );
  const tally = { answered: 0, failed: 0, slowestMs: 0 };
  const began = performance.now();
  deadline = began + milliseconds;
  let next = 0;

  const keepAsking = (done: () => void): void => {
    let [missing, askedAt, isWaiting] = [0, began, true];
    const ask = (): void => {
      askedAt = performance.now();
      isWaiting = askedAt < deadline;
      if (isWaiting) socket.write(requests[next++ % requests.length] ?? "");
      else socket.destroy();
    };
    const receive = (size: number, bytes: Uint8Array): boolean => {
      if (missing === 0) {
        const head = (bytes as Buffer).toString("latin1", 0, Math.min(size, 512));
        if (!head.startsWith("HTTP/1.1 200")) tally.failed++;
        missing = head.indexOf("\r\n\r\n") + 4 + Number(/content-length: (\d+)/i.exec(head)?.[1]);
      }
      missing -= size;
      if (missing > 0) return true;
      if (missing !== 0) tally.failed++;
      missing = 0;
      tally.answered++;
      tally.slowestMs = Math.max(tally.slowestMs, performance.now() - askedAt);
      ask();
      return true;
    };
    const onread = { buffer: Buffer.alloc(65_536), callback: receive };
    const socket = connect({ port, host: "127.0.0.1", noDelay: true, onread }, ask);
    socket.setTimeout(60_000, () => socket.destroy());
    socket.on("error", () => undefined);
    socket.on("close", () => {
      if (isWaiting) tally.failed++;
      done();
    });
  };
  await Promise.all(Array.from({ length: connections }, () => new Promise<void>(keepAsking)));
  return { ...tally, perSecond: (tally.answered * 1000) / (performance.now() - began) };
}

process.on("disconnect", () => process.exit());
process.on("message", async (load: Load | "stop") => {
  if (load === "stop") deadline = 0;
  else process.send?.(await apply(load));
});
