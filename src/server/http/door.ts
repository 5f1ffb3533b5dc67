import type { RequestListener, Server } from "node:http";
import { setImmediate as nextTurn } from "node:timers/promises";

/** So that callers who keep coming do not hold up those who are in. */
const MOST_AT_ONCE = 32;

/**
 * Node accepts one connection in each turn of its event loop, and a turn full of reads takes milliseconds, so the
 * last of a hundred new callers would wait for a hundred such turns. While they come in, reads pause, which makes
 * the turns short.
 */
export function lettingCallersIn(server: Server, listener: RequestListener): RequestListener {
  let accepted = 0;
  let pause: Promise<void> | undefined;
  const untilAllAreIn = async (): Promise<void> => {
    await nextTurn();
    for (let seen = 0; seen < accepted && accepted < MOST_AT_ONCE; await nextTurn()) seen = accepted;
    [accepted, pause] = [0, undefined];
  };
  server.on("connection", () => {
    accepted++;
    pause ??= untilAllAreIn();
  });
  return (request, response) => {
    if (pause) void pause.then(() => listener(request, response));
    else listener(request, response);
  };
}
