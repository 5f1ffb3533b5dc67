import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { bearer, eventually, serve } from "../server/support.js";
import { newFolder, newRepo } from "../support/project.js";
import { startUi } from "./support.js";

test.skipIf(process.platform === "win32")("it opens the address it prints, and stops cleanly", async () => {
  const repo = newRepo();
  repo.write("browser", '#!/bin/sh\nprintf %s "$1" > opened\n', 0o755);
  const ui = await startUi(repo.with({ BROWSER: join(repo.dir, "browser") }), ["--port", "0"]);

  await eventually(() => expect(repo.read("opened")).toBe(ui.url));
  expect(await ui.stop()).toBe(0);
  expect(ui.output).toEqual({ stdout: `Your prompts are at ${ui.url}\n`, stderr: "" });
});

test("with no browser to open, it says so and serves all the same", async () => {
  const repo = newRepo();
  const ui = await startUi(repo.with({ BROWSER: join(repo.dir, "absent") }), ["--port", "0"]);

  await eventually(() => expect(ui.output.stderr).toContain("no browser opened"));
  expect((await fetch(ui.url)).status).toBe(200);
});

test("a second page gets a port of its own", async () => {
  const first = await startUi(newRepo(), ["--no-open"]);
  const second = await startUi(newRepo(), ["--no-open"]);

  expect(second.url).not.toBe(first.url);
  expect((await fetch(second.url)).status).toBe(200);
});

test("a port that was asked for is not swapped for another", async () => {
  const taken = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void taken.close());
  await once(taken, "listening");
  const { port } = taken.address() as { port: number };

  expect(await newRepo().prompts("ui", "--no-open", "--port", String(port))).toMatchObject({
    exit: 6,
    stderr: expect.stringContaining(`port ${port} is in use`),
  });
});

test("outside a repo it starts nothing", async () => {
  expect(await newFolder().prompts("ui", "--no-open")).toMatchObject({ exit: 2, stdout: "" });
});

test("every view's address gives the page, under a policy with nothing inline or foreign", async () => {
  const server = await serve(newRepo().built());

  for (const path of ["/", "/new", "/tags/production", "/prompts/support%2Freply/compare?from=1.0.0"]) {
    const { status, headers, text } = await server.call(`GET ${path}`);
    expect({ status, type: headers["content-type"] }).toEqual({
      status: 200,
      type: "text/html; charset=utf-8",
    });
    expect(headers["content-security-policy"]).toMatch(/^default-src 'none'; script-src 'self';/);
    expect(headers["content-security-policy"]).not.toMatch(/unsafe|\*|data:|http/);
    expect(text).toContain("/ui/assets/main.js");
  }
  const { etag = "" } = (await server.call("GET /ui/assets/main.js")).headers;
  expect((await server.call("GET /ui/assets/main.js", { headers: { "if-none-match": etag } })).status).toBe(
    304,
  );
  expect((await server.call("GET /ui/assets/..%2Fcli%2Fmain.cjs")).status).toBe(404);
});

test("the page's own routes ask for the same tokens as the API", async () => {
  const repo = newRepo({ PROMPTS_TOKENS: "viewer:read:a-secret-for-reading" });
  repo.writePrompt("triage", "Not saved");
  const server = await serve(repo.built());

  const headers = bearer("a-secret-for-reading");
  for (const path of ["fingerprint", "workspace", "prompts", "files", "prompts/triage"]) {
    expect((await server.call(`GET /ui/api/${path}`, { headers })).status).toBe(200);
    expect((await server.call(`GET /ui/api/${path}`)).status).toBe(401);
  }
  const write = { body: { message: "Save" }, headers };
  expect((await server.call("POST /ui/api/prompts/triage/save", write)).status).toBe(403);
});
