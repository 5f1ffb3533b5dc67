import { once } from "node:events";
import { Agent, createServer, get } from "node:http";
import { type AddressInfo, connect } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { lettingCallersIn } from "../../src/server/http/door.js";

const CROWD = 100;

test("a crowd of new callers gets in within a few rounds of reads, and the reads go on meanwhile", async () => {
  const server = createServer();
  const agent = new Agent({ keepAlive: true });
  onTestFinished(() => {
    agent.destroy();
    server.close().closeAllConnections();
  });
  let [connections, rounds] = [0, 0];
  server.on("connection", () => connections++);
  const listener = lettingCallersIn(server, (_, response) => {
    if (connections > 1 && connections <= CROWD) rounds++;
    response.end();
  });
  await once(server.on("request", listener).listen(0, "127.0.0.1"), "listening");
  const address = { host: "127.0.0.1", port: (server.address() as AddressInfo).port };
  const read = async () => once((await once(get({ ...address, agent }), "response"))[0].resume(), "end");

  await read();
  const crowd = Array.from({ length: CROWD }, () => connect(address));
  while (connections <= CROWD) await read();
  for (const socket of crowd) socket.destroy();
  expect(rounds).toBeGreaterThan(0);
  expect(rounds).toBeLessThan(CROWD / 10);
});
