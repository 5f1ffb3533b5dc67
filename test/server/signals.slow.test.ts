import { once } from "node:events";
import { request } from "node:http";
import { expect, test } from "vitest";
import { cloneOf, newRemote, newRepo } from "../support/project.js";
import { eventually, serve } from "./support.js";

test("SIGTERM lets a request in flight finish, and takes no new one", async () => {
  const repo = newRepo();
  const server = await serve(repo.built(), "--json");
  const slow = request(`${server.url}/api/v1/prompts`, {
    method: "POST",
    headers: { expect: "100-continue" },
  });
  await once(slow, "continue");

  server.child.kill("SIGTERM");
  await eventually(() => expect(server.call("GET /healthz")).rejects.toThrow("ECONNREFUSED"));
  const [response] = await once(
    slow.end(JSON.stringify({ name: "late", fields: { prompt: "Hi" } })),
    "response",
  );
  expect(response.resume().statusCode).toBe(201);

  expect(await server.exited).toBe(0);
  expect(await repo.resolve("late")).toBe("1.0.0");
  const last = JSON.parse(server.output.stdout.trimEnd().split("\n").at(-1) ?? "");
  expect(last).toMatchObject({ method: "POST", path: "/api/v1/prompts", status: 201, caller: null });
});

test("SIGTERM ends a server whose poll has met an invalid config", async () => {
  const clone = cloneOf(newRemote({ "prompts.config.yaml": "dir: prompts\n" }));
  const server = await serve(clone.built(), "--poll", "0.1");
  clone.write("prompts.config.yaml", "dir: [\n");
  await eventually(async () => expect(server.output.stderr).toContain("could not fetch"));

  server.child.kill("SIGTERM");
  await eventually(async () => expect(server.child.exitCode).toBe(0));
});
