import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

export interface Canned {
  path: string;
  headers: Record<string, string>;
  body: string;
}

const answers = new Map<string | undefined, { headers: Canned["headers"]; body: Buffer }>();

/** The least that Node can do to send the same bytes. */
const server = createServer((request, response) => {
  const answer = answers.get(request.url);
  response.writeHead(answer ? 200 : 404, answer?.headers).end(answer?.body);
}).listen(0, "127.0.0.1");

process.on("disconnect", () => process.exit());
process.on("message", (canned: Canned[]) => {
  for (const { path, headers, body } of canned) answers.set(path, { headers, body: Buffer.from(body) });
  process.send?.((server.address() as AddressInfo).port);
});
