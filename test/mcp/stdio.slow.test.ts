import { text as readAll } from "node:stream/consumers";
import { expect, test } from "vitest";
import { newRepo } from "../support/project.js";

test("stdout holds only answers, even with a hook that talks and a host that hangs up at once", async () => {
  const repo = newRepo();
  repo.write(".git/hooks/pre-commit", "#!/bin/sh\necho checking\ncat >/dev/null\n", 0o755);
  const server = repo.start("mcp");
  const requests = [
    { name: "platform_create_prompt", arguments: { name: "triage", prompt: "Hi" } },
    { name: "platform_get_prompt", arguments: { idOrHandle: "triage" } },
  ].map((params, id) => JSON.stringify({ jsonrpc: "2.0", id, method: "tools/call", params }));
  server.stdin.end(`not JSON\n${requests.join("\n")}\n`);

  const lines = (await readAll(server.stdout)).trimEnd().split("\n");
  const result = { structuredContent: { version: "1.0.0" } };
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([0, 1].map((id) => ({ id, result })));
});
