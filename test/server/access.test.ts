import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newRepo, promptText, scratch } from "../support/project.js";
import { bearer, eventually, serve } from "./support.js";

const PROMPTS_TOKENS = "app:read:r-secret,release bot:write:w:secret";

test("a token is taken in any of three headers, has its right, and never shows in the log", async () => {
  const repo = newRepo({ PROMPTS_TOKENS });
  await repo.save("triage", "One");
  const server = await serve(repo);
  const read = async (headers: Record<string, string>) =>
    (await server.call("GET /api/v1/prompts/triage?key=r-secret", { headers })).status;
  const basic = (pair: string) => ({ authorization: `Basic ${btoa(pair)}` });

  for (const headers of [bearer("r-secret"), { "x-auth-token": "r-secret" }, basic("anyone:w:secret")])
    expect(await read(headers)).toBe(200);
  for (const headers of [
    {},
    bearer("r-secre"),
    bearer("r-secrets"),
    { "x-auth-token": "" },
    basic("r-secret:"),
  ])
    expect(await read(headers)).toBe(401);
  expect(await server.ok("GET /api/v1/me", undefined, bearer("w:secret"))).toEqual({
    name: "release bot",
    right: "write",
  });
  expect(await server.ok("GET /api/v1/me", undefined, bearer("r-secret"))).toEqual({
    name: "app",
    right: "read",
  });
  expect(await server.ok("GET /healthz")).toEqual({ status: "ok", mode: "clone" });

  const body = { fields: { model: "a" }, tags: ["production"] };
  expect(
    (await server.call("PATCH /api/v1/prompts/triage", { body, headers: bearer("r-secret") })).status,
  ).toBe(403);
  await server.ok("PATCH /api/v1/prompts/triage", body, bearer("w:secret"));
  for (const branch of ["main", "prompt-versions", "prompt-tags/production"])
    expect(repo.git("log", "-1", "--format=%an", branch)).toBe("release bot");
  repo.expectSound();

  await eventually(() =>
    expect(server.output.stdout).toMatch(/Z PATCH \/api\/v1\/prompts\/triage 200 \d+ms release bot\n/),
  );
  expect(server.output.stdout).toMatch(/Z GET \/api\/v1\/prompts\/triage 401 \d+ms -\n/);
  expect(JSON.stringify(server.output)).not.toContain("secret");
});

test("tokens come from a file, whose faults are named by line without their text", async () => {
  const repo = newRepo();
  repo.write("tokens", Buffer.from("\ufeff# For the app\rapp:read:hush\r\n", "utf16le"));
  const server = await serve(repo, "--tokens", "tokens");
  expect((await server.ok("GET /api/v1/me", undefined, bearer("hush"))).name).toBe("app");

  for (const [content, fault] of [
    ["app:read:hush\nci:admin:hush2\n", "tokens:2: this is not a token"],
    ["app:read:hush\nci:write:hush\n", "tokens:2: ci has the secret of app"],
    ["# None yet\n", "tokens: it holds no token"],
  ]) {
    repo.write("tokens", content);
    const { exit, stderr } = await repo.prompts("serve", "--port", "0", "--tokens", "tokens");
    expect([exit, stderr]).toEqual([4, expect.stringContaining(fault)]);
    expect(stderr).not.toContain("hush");
  }
});

test("it listens on loopback, and refuses to start where that or a flag is wrong", async () => {
  const repo = newRepo();
  const { url } = await serve(repo);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);

  for (const [flags, exit, words] of [
    [["--host", "0.0.0.0", "--port", "0"], 2, "needs tokens"],
    [["--host", "", "--port", "0"], 2, "needs tokens"],
    [["--port", new URL(url).port], 6, "is in use"],
    [["--port", "http"], 2, "--port takes a number"],
    [["--push"], 2, "has no remote"],
    [["--poll", "5"], 2, "has no remote"],
    [["--sync"], 2, "add --push"],
    [["--from", repo.dir, "--push"], 2, "read-only"],
  ] as const)
    expect(await repo.prompts("serve", ...flags)).toMatchObject({
      exit,
      stderr: expect.stringContaining(words),
    });
});

test("without tokens any key will do, but a web page cannot reach the server", async () => {
  const repo = newRepo();
  await repo.save("triage", "One");
  const { url, call, ok } = await serve(repo);
  const { port } = new URL(url);
  for (const headers of [bearer("anything"), { origin: url }, { host: `localhost:${port}` }])
    await ok("GET /api/v1/prompts/triage", undefined, headers);

  const foreign: Record<string, string>[] = [
    { origin: "https://example.com" },
    { origin: "null" },
    { origin: "http://localhost:1" },
    { host: `example.com:${port}` },
    { host: "127.0.0.1.example.com" },
  ];
  for (const headers of foreign) {
    for (const line of ["GET /api/v1/prompts/triage", "DELETE /api/v1/prompts/triage", "GET /healthz"])
      expect((await call(line, { headers })).status, `${line} ${JSON.stringify(headers)}`).toBe(403);
  }
  expect(await repo.resolve("triage")).toBe("1.0.0");
});

test("no name leads out of the prompts folder, by a link either", async () => {
  const repo = newRepo();
  await repo.save("triage", "One");
  const outside = scratch();
  writeFileSync(join(outside, "private.prompt.yaml"), promptText("Private"));
  repo.write("private.prompt.yaml", promptText("Private"));
  symlinkSync(outside, join(repo.dir, "prompts/linked"));
  symlinkSync(join(outside, "private.prompt.yaml"), join(repo.dir, "prompts/private.prompt.yaml"));
  mkdirSync(join(outside, "empty"));
  const { call } = await serve(repo);
  const before = [repo.refs(), repo.git("status", "--porcelain")];

  const names = [
    "../private",
    "..\\private",
    join(outside, "private"),
    "../.git/hooks/x",
    "linked/private",
    "linked/empty/x",
    "private",
  ];
  for (const name of names) {
    const path = `/api/v1/prompts/${encodeURIComponent(name)}`;
    for (const [line, body] of [
      [`GET ${path}/file`, undefined],
      [`PATCH ${path}`, { text: promptText("Changed") }],
      [`DELETE ${path}`, undefined],
      ["POST /api/v1/prompts", { name, text: promptText("Changed") }],
      ["POST /api/v1/prompts/triage/rename", { to: name }],
    ] as const) {
      const { status, text } = await call(line, { body });
      expect([400, 404, 409, 422], `${line} ${name}\n${text}`).toContain(status);
      expect(text).not.toContain("Private");
    }
  }
  expect([repo.refs(), repo.git("status", "--porcelain")]).toEqual(before);
  expect(readdirSync(outside, { recursive: true }).sort()).toEqual(["empty", "private.prompt.yaml"]);
  expect(repo.read("prompts/private.prompt.yaml")).toBe(promptText("Private"));
});

test("a bad body is told what is wrong with it", async () => {
  const { call } = await serve(newRepo());
  const create = (options: object) => call("POST /api/v1/prompts", options);
  const faultIn = (field: string) => ({
    status: 422,
    body: { error: { code: "invalid", problems: [{ field }] } },
  });

  const raw = `"${"x".repeat(4_000_000)}"`;
  for (const options of [
    { raw },
    { raw: raw.repeat(5) },
    { raw, headers: { "transfer-encoding": "chunked" } },
  ])
    expect(await create(options)).toMatchObject({
      status: 413,
      text: expect.stringContaining("4,000,000"),
    });
  for (const raw of ["{name", Buffer.from([0x22, 0xff, 0x22])])
    expect(await create({ raw })).toMatchObject({ status: 400, body: { error: { code: "bad_json" } } });
  expect(
    (await create({ raw: `{"name":"a","fields":{"x":${"[".repeat(50_000)}${"]".repeat(50_000)}}}` })).status,
  ).toBe(422);
  expect(await create({ body: {} })).toMatchObject(faultIn("name"));
  expect(await create({ body: { name: "a", tags: ["x", 1] } })).toMatchObject(faultIn("tags[1]"));
  expect(await create({ body: { name: "a", fields: {}, text: "" } })).toMatchObject(faultIn("text"));
  expect(await create({ body: { name: "a", fields: { prompt: "Hi", temperature: 9 } } })).toMatchObject(
    faultIn("modelParameters.temperature"),
  );
  expect((await create({ body: { name: "a", dryrun: true } })).body.error.hint).toBe("did you mean dryRun?");
  expect(await call("GET /api/v1/prompts?limit=0")).toMatchObject(faultIn("limit"));
  expect(await call("PUT /api/v1/tags")).toMatchObject({ status: 405, headers: { allow: "GET, POST" } });
});
