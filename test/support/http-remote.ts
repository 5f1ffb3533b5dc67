import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";

export interface RepoServer {
  /** With no trailing slash: the repo `folder/team.git` is at `${url}/team.git`. */
  url: string;
  /** Such as `POST /team.git/git-upload-pack`, in order. */
  requests: string[];
  /** Drops every connection and refuses new ones. */
  close(): Promise<void>;
  /** Comes back on the same port after `close`. */
  reopen(): Promise<void>;
}

// Taken now, since some tests hide git from the product by emptying PATH.
const PATH = process.env.PATH;

function passwordOf(request: IncomingMessage) {
  const pair = Buffer.from(request.headers.authorization?.replace(/^Basic /, "") ?? "", "base64").toString();
  return pair.slice(pair.indexOf(":") + 1);
}

function runBackend(folder: string, request: IncomingMessage, response: ServerResponse) {
  const url = new URL(request.url ?? "/", "http://127.0.0.1");
  const backend = spawn("git", ["http-backend"], {
    stdio: ["pipe", "pipe", "ignore"],
    env: {
      PATH,
      GIT_CONFIG_NOSYSTEM: "1",
      GIT_PROJECT_ROOT: folder,
      GIT_HTTP_EXPORT_ALL: "1",
      GIT_PROTOCOL: request.headers["git-protocol"]?.toString(),
      // A known user may push.
      REMOTE_USER: "dev",
      REMOTE_ADDR: "127.0.0.1",
      REQUEST_METHOD: request.method,
      PATH_INFO: decodeURIComponent(url.pathname),
      QUERY_STRING: url.search.slice(1),
      CONTENT_TYPE: request.headers["content-type"],
      HTTP_CONTENT_ENCODING: request.headers["content-encoding"],
    },
  });
  backend.stdin.on("error", () => {});
  request.pipe(backend.stdin);
  response.on("close", () => backend.stdin.destroy());

  let head = Buffer.alloc(0);
  backend.stdout.on("end", () => response.end());
  backend.stdout.on("data", (chunk: Buffer) => {
    if (response.headersSent) return response.write(chunk);
    head = Buffer.concat([head, chunk]);
    const end = head.indexOf("\r\n\r\n");
    if (end < 0) return;
    const fields = head.toString("latin1", 0, end).split("\r\n");
    const { Status = "200", ...headers } = Object.fromEntries(fields.map((field) => field.split(": ")));
    response.writeHead(Number.parseInt(Status, 10), headers).write(head.subarray(end + 4));
  });
}

/**
 * Serves the repos in a folder through the real `git http-backend`, on loopback. With a token, every request
 * needs it as its password. The server shares the test's event loop: a client must not be run synchronously.
 */
export async function serveRepos(folder: string, { token }: { token?: string } = {}): Promise<RepoServer> {
  const requests: string[] = [];
  const server = createServer((request, response) => {
    requests.push(`${request.method} ${request.url}`);
    if (token === undefined || passwordOf(request) === token) return runBackend(folder, request, response);
    request.resume();
    response.writeHead(401, { "www-authenticate": 'Basic realm="git"', "content-type": "text/plain" });
    response.end("a valid token is needed\n");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  return {
    url: `http://127.0.0.1:${port}`,
    requests,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
    async reopen() {
      await once(server.listen(port, "127.0.0.1"), "listening");
    },
  };
}
