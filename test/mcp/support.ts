import { once } from "node:events";
import { relative } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import { StdioServerTransport } from "@modelcontextprotocol/server/stdio";
import { expect, onTestFinished } from "vitest";
import type { Project } from "../support/project.js";

/** Starts `prompts mcp` from another folder, as a host would, and gives the line to it. */
export function startServer(
  project: Project,
  client: { onerror?: (error: Error) => void },
  ...flags: string[]
) {
  const faults: Error[] = [];
  // Anything on stdout that is not a message lands here.
  client.onerror = (error) => faults.push(error);
  const host = project.with({}, relative(project.dir, String(project.env.HOME)));
  const server = host.launch("mcp", "-C", project.dir, ...flags);
  const closed = once(server, "close");
  server.stderr.resume();
  // The SDK's transport for clients starts a process. This one speaks the same lines over any two streams.
  const transport = new StdioServerTransport(server.stdout, server.stdin);
  void closed.then(() => transport.close());
  onTestFinished(async () => {
    server.stdin.end();
    await closed;
    expect(faults).toEqual([]);
  });
  return transport;
}

/** `prompts mcp` under the client of the SDK's first major. */
export async function connect(project: Project, ...flags: string[]) {
  const client = new Client({ name: "test", version: "1.0.0" });
  await client.connect(startServer(project, client, ...flags) as Transport);
  // From now on it holds every result to its tool's output schema.
  await client.listTools();

  const attempt = async (tool: string, args: Record<string, unknown> = {}) => {
    const result = await client.callTool({ name: `platform_${tool}`, arguments: args });
    const { content, structuredContent, isError = false } = JSON.parse(JSON.stringify(result));
    return { text: content[0].text, data: structuredContent, isError };
  };
  const call = async (tool: string, args?: Record<string, unknown>) => {
    const result = await attempt(tool, args);
    expect(result.isError, result.text).toBe(false);
    return result;
  };
  const refusal = async (tool: string, args?: Record<string, unknown>) => {
    const result = await attempt(tool, args);
    expect(result.isError, result.text).toBe(true);
    return result.text;
  };
  return { client, attempt, call, refusal };
}

export const system = (content: string) => ({ role: "system", content });
export const user = (content: string) => ({ role: "user", content });
