import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { expect, onTestFinished } from "vitest";
import { CLI, type Project } from "../support/project.js";

/** The built command under the SDK's own client, started from another folder as a host would. */
export async function connect(project: Project, ...flags: string[]) {
  const client = new Client({ name: "test", version: "1.0.0" });
  const faults: Error[] = [];
  // Anything on stdout that is not a message lands here.
  client.onerror = (error) => faults.push(error);
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [CLI, "mcp", "-C", project.dir, ...flags],
      cwd: project.env.HOME,
      env: project.env as Record<string, string>,
      stderr: "ignore",
    }),
  );
  onTestFinished(async () => {
    await client.close();
    expect(faults).toEqual([]);
  });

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
