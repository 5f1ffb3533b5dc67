import { once } from "node:events";
import { type IncomingHttpHeaders, request } from "node:http";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, vi } from "vitest";
import type { Project } from "../support/project.js";

export interface Options {
  body?: unknown;
  /** Sent as it is, in place of `body`. */
  raw?: string | Uint8Array;
  headers?: Record<string, string>;
}

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  text: string;
  body: ReturnType<typeof JSON.parse>;
}

/** Starts `prompts serve` on a free loopback port, until the test ends. */
export async function serve(project: Project, ...flags: string[]) {
  const child = project.launch("serve", "--port", "0", ...flags);
  const exited = once(child, "close").then(([code, signal]) => code ?? signal);
  const output = { stdout: "", stderr: "" };
  child.stderr.on("data", (chunk) => (output.stderr += chunk));
  onTestFinished(async () => {
    child.kill();
    await exited;
  });
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.on("data", (chunk) => {
      output.stdout += chunk;
      const [found] = /http:\/\/[\w.:]+(?=["\n])/.exec(output.stdout) ?? [];
      if (found) resolve(found);
    });
    exited.then(() => reject(new Error(output.stderr)));
  });

  /** `line` is such as `GET /healthz`. Unlike `fetch`, this sends the path and every header untouched. */
  async function call(
    line: string,
    { body, raw = JSON.stringify(body), headers }: Options = {},
  ): Promise<Answer> {
    const [method, path] = line.split(" ");
    const length =
      raw === undefined || headers?.["transfer-encoding"] ? {} : { "content-length": Buffer.byteLength(raw) };
    const sent = request(url, { method, path, headers: { ...length, ...headers }, agent: false });
    const [response] = await once(sent.end(raw), "response");
    sent.on("error", () => {});
    const content = await text(response);
    const isJson = content !== "" && response.headers["content-type"]?.startsWith("application/json");
    return {
      status: response.statusCode,
      headers: response.headers,
      text: content,
      body: isJson && JSON.parse(content),
    };
  }

  /** Makes a request that must succeed, and gives its JSON. */
  async function ok(line: string, body?: unknown, headers?: Options["headers"]) {
    const answer = await call(line, { body, headers });
    expect(answer.status, `${line}\n${answer.text}`).toBeLessThan(300);
    return answer.body;
  }

  return { url, child, exited, output, call, ok };
}

export type Server = Awaited<ReturnType<typeof serve>>;

export function eventually<T>(check: () => T | Promise<T>) {
  return vi.waitFor(check, { timeout: 60_000, interval: 50 });
}

export function bearer(secret: string) {
  return { authorization: `Bearer ${secret}` };
}
