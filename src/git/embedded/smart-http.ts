import { Agent as HttpAgent } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import type { Socket } from "node:net";
import { request } from "isomorphic-git/http/node";
import { PromptsError } from "../../base/errors.js";
import { isRefName } from "../model/ref-names.js";
import type { Oid } from "../model/types.js";
import { Messages } from "../repo/messages.js";
import { NeedsGitError } from "../repo/needs-git.js";
import type { Remote } from "../repo/remote.js";
import { NO_OID } from "./reflog.js";

// The protocol is in gitprotocol-http(5) and gitprotocol-pack(5).
export const FLUSH = "0000";
const BAND = { data: 1, progress: 2, error: 3 };
const MOST_REDIRECTS = 5;

export function packet(line: string): string {
  return `${(Buffer.byteLength(line) + 5).toString(16).padStart(4, "0")}${line}\n`;
}

/** The payloads of a stream of packets, without the flushes between them. */
export async function* payloads(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): AsyncGenerator<Buffer> {
  let rest = Buffer.alloc(0);
  for await (const chunk of chunks) {
    rest = Buffer.concat([rest, chunk]);
    while (rest.length >= 4) {
      const digits = rest.toString("latin1", 0, 4);
      if (!/^[0-9a-f]{4}$/.test(digits)) throw new Error("its answer is not in git's protocol");
      const length = Math.max(4, Number.parseInt(digits, 16));
      if (rest.length < length) break;
      if (length > 4) yield rest.subarray(4, length);
      rest = rest.subarray(length);
    }
  }
  if (rest.length > 0) throw new Error("its answer was cut short");
}

export interface Advertisement {
  branches: Map<string, Oid>;
  capabilities: string[];
  shallow: boolean;
}

interface Answer {
  lines: string[];
  data: Buffer;
  /** What the host had to say to the user. */
  said: string;
}

/** Its sockets do not keep the process alive. */
function backgroundAgent(url: URL): HttpAgent {
  const agent = url.protocol === "https:" ? new HttpsAgent() : new HttpAgent();
  const connecting = agent as unknown as { createConnection(...args: unknown[]): Socket };
  const connect = connecting.createConnection.bind(agent);
  connecting.createConnection = (...args) => connect(...args).unref();
  return agent;
}

/** One conversation with a host: first `advertisement`, then `ask`. */
export class SmartHttp {
  private base: URL;
  private authorization: string | undefined;

  constructor(
    private readonly remote: Remote,
    private readonly service: "git-upload-pack" | "git-receive-pack",
  ) {
    if (!remote.web) {
      throw new NeedsGitError(
        remote.redact(`the remote ${remote.url}`),
        "give the remote an https:// address",
      );
    }
    this.base = new URL(remote.web.origin + remote.web.pathname.replace(/\/*$/, "/"));
  }

  async advertisement(): Promise<Advertisement> {
    const { lines } = await this.exchange(`info/refs?service=${this.service}`);
    const capabilities = lines.flatMap((line) => line.split("\0")[1]?.split(" ") ?? []);
    if (capabilities.includes("object-format=sha256")) throw new NeedsGitError("a SHA-256 remote");
    const branches = new Map<string, Oid>();
    for (const line of lines) {
      const [, oid, ref] = /^([0-9a-f]{40}) (refs\/heads\/[^\0]+)/.exec(line) ?? [];
      if (oid && oid !== NO_OID && ref && isRefName(ref)) branches.set(ref, oid);
    }
    return { branches, capabilities, shallow: lines.some((line) => line.startsWith("shallow ")) };
  }

  ask(...parts: (string | Buffer)[]): Promise<Answer> {
    return this.exchange(this.service, Buffer.concat(parts.map((part) => Buffer.from(part))));
  }

  private async exchange(path: string, body?: Buffer): Promise<Answer> {
    try {
      return await this.read(await this.send(path, body));
    } catch (error) {
      this.remote.transfer.signal?.throwIfAborted();
      if (error instanceof PromptsError || !(error instanceof Error)) throw error;
      if (error.message === "Request timed out") throw this.remote.silence();
      // With several addresses to try, Node reports a refused connection by its code alone.
      throw this.remote.failure(error.message || String((error as NodeJS.ErrnoException).code));
    }
  }

  private async read(chunks: AsyncIterable<Uint8Array>): Promise<Answer> {
    const lines: string[] = [];
    const data: Buffer[] = [];
    const messages = new Messages((line) =>
      this.remote.transfer.onProgress?.(this.remote.redact(`remote: ${line}`)),
    );
    for await (const payload of payloads(chunks)) {
      if (payload[0] === BAND.data) data.push(payload.subarray(1));
      else if (payload[0] === BAND.progress) messages.add(payload.toString("utf8", 1));
      else if (payload[0] === BAND.error) throw new Error(payload.toString("utf8", 1).trim());
      else if (payload.toString("latin1", 0, 4) === "ERR ")
        throw new Error(payload.toString("utf8", 4).trim());
      else lines.push(payload.toString().replace(/\n$/, ""));
    }
    messages.add("\n");
    return { lines, data: Buffer.concat(data), said: messages.kept.join("\n") };
  }

  private async send(
    path: string,
    body: Buffer | undefined,
    redirects = 0,
  ): Promise<AsyncIterable<Uint8Array>> {
    const url = new URL(path, this.base);
    const response = await request({
      url: url.href,
      method: body ? "POST" : "GET",
      headers: {
        // Some hosts speak git's protocol only to a client whose name starts like this.
        "user-agent": "git/prompts",
        ...(body && { "content-type": `application/x-${this.service}-request` }),
        ...(body && { accept: `application/x-${this.service}-result` }),
        ...(this.authorization && { authorization: this.authorization }),
      },
      body: body && ([body] as unknown as AsyncIterableIterator<Uint8Array>),
      agent: this.remote.transfer.background ? backgroundAgent(url) : undefined,
      signal: this.remote.transfer.signal,
      fetchOptions: { followRedirects: false, timeout: this.remote.timeoutSeconds * 1000 },
    });
    const { statusCode, statusMessage, headers = {} } = response;
    if (statusCode === 200 && response.body) return response.body;

    const chunks: Uint8Array[] = [];
    for await (const chunk of response.body ?? []) chunks.push(chunk);
    if (statusCode === 401 && this.authorize()) return this.send(path, body, redirects);
    if (headers.location && !body && redirects < MOST_REDIRECTS) {
      this.base = new URL("..", new URL(headers.location, url));
      if (this.base.origin !== url.origin) this.authorization = undefined;
      return this.send(path, body, redirects + 1);
    }
    const text = headers["content-type"]?.startsWith("text/plain")
      ? Buffer.concat(chunks).toString().trim()
      : "";
    throw new Error(`it answered ${statusCode} ${statusMessage}${text && `: ${text.slice(0, 500)}`}`);
  }

  /** Credentials go only to the host that the remote names, and only once it asks for them. */
  private authorize(): boolean {
    const credentials = this.remote.credentials();
    if (!credentials || this.authorization || this.base.origin !== this.remote.web?.origin) return false;
    this.authorization = `Basic ${Buffer.from(`${credentials.username}:${credentials.password}`).toString("base64")}`;
    return true;
  }
}
