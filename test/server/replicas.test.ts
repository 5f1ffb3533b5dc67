import { createHmac } from "node:crypto";
import { readdirSync } from "node:fs";
import { basename, dirname } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { serveRepos } from "../support/http-remote.js";
import { cloneOf, ENGINES, newFolder, newRemote, scratch } from "../support/project.js";
import { bearer, eventually, type Server, serve } from "./support.js";

/** A remote behind a host that can go down, with triage 1.0.0 in production and a 1.0.1. */
async function published() {
  const remote = newRemote();
  const dev = cloneOf(remote);
  await dev.save("triage", "One");
  await dev.ok("tag", "assign", "production");
  await dev.save("triage", "Two");
  dev.git("push");
  await dev.ok("push");
  const host = await serveRepos(dirname(remote.dir));
  onTestFinished(() => host.close());
  const deploy = async (version: string) => {
    await dev.ok("tag", "assign", "production", version);
    await dev.ok("push");
  };
  return { remote, dev, host, url: `${host.url}/${basename(remote.dir)}`, deploy };
}

async function inProduction(server: Server, headers = {}) {
  return (await server.ok("GET /api/v1/prompts/triage:production", undefined, headers)).version;
}

test("three replicas follow a tag move, and serve on through an outage", async () => {
  const { host, url, deploy } = await published();
  const replicas = await Promise.all(
    [...ENGINES, undefined].map((PROMPTS_GIT) =>
      serve(newFolder({ PROMPTS_GIT }), "--from", url, "--poll", "0.3"),
    ),
  );
  const served = () => Promise.all(replicas.map((replica) => inProduction(replica)));
  const health = () => Promise.all(replicas.map((replica) => replica.ok("GET /healthz")));
  expect(await served()).toEqual(["1.0.0", "1.0.0", "1.0.0"]);

  await deploy("1.0.1");
  await eventually(async () => expect(await served()).toEqual(["1.0.1", "1.0.1", "1.0.1"]));

  await host.close();
  const down = Date.now();
  await deploy("1.0.0");
  await eventually(async () =>
    expect((await health()).map(({ status }) => status)).toEqual(["stale", "stale", "stale"]),
  );
  const least = (Date.now() - down) / 1000;
  for (const { staleSeconds } of await health()) expect(staleSeconds).toBeGreaterThanOrEqual(least);
  expect(await served()).toEqual(["1.0.1", "1.0.1", "1.0.1"]);
  for (const replica of replicas)
    expect((await replica.ok("GET /api/v1/prompts/triage/versions")).items).toHaveLength(2);

  await host.reopen();
  await eventually(async () => expect(await served()).toEqual(["1.0.0", "1.0.0", "1.0.0"]));
  for (const { status } of await health()) expect(status).toBe("ok");
  for (const { output } of replicas) expect(output.stderr.match(/could not fetch, so/g)).toHaveLength(1);
});

test("a webhook makes a replica fetch at once, if it proves a token", async () => {
  const { url, deploy } = await published();
  const replica = await serve(
    newFolder({ PROMPTS_TOKENS: "host:write:hush" }),
    "--from",
    url,
    "--poll",
    "3600",
  );
  const raw = '{"ref":"refs/heads/prompt-tags/production"}';
  const signed = (secret: string) => ({
    "x-hub-signature-256": `sha256=${createHmac("sha256", secret).update(raw).digest("hex")}`,
  });

  let before = "1.0.0";
  for (const proof of [signed, bearer, (secret: string) => ({ "x-gitlab-token": secret })]) {
    const after = before === "1.0.0" ? "1.0.1" : "1.0.0";
    await deploy(after);
    expect((await replica.call("POST /webhook", { raw, headers: proof("wrong") })).status).toBe(401);
    expect(await inProduction(replica, bearer("hush"))).toBe(before);
    expect((await replica.call("POST /webhook", { raw, headers: proof("hush") })).status).toBe(200);
    expect(await inProduction(replica, bearer("hush"))).toBe(after);
    before = after;
  }
  expect(await replica.call("DELETE /api/v1/prompts/triage", { headers: bearer("hush") })).toMatchObject({
    status: 403,
    body: { error: { message: "this server is read-only" } },
  });
});

test("a replica leaves nothing behind, and does not start without its remote", async () => {
  const { host, url } = await published();
  const TMPDIR = scratch();
  const folder = newFolder({ TMPDIR });
  const replica = await serve(folder, "--from", url);
  const mirrors = () => readdirSync(TMPDIR).filter((name) => !name.startsWith("git-prompts-code-"));
  expect(mirrors()).toHaveLength(1);
  replica.child.kill();
  expect(await replica.exited).toBe(0);

  await host.close();
  expect((await folder.prompts("serve", "--port", "0", "--from", url)).exit).toBe(6);
  expect([...mirrors(), ...readdirSync(folder.dir)]).toEqual([]);
});

test("--push builds on what is published and publishes each write, or changes nothing", async () => {
  const { remote, host, url, deploy } = await published();
  const clone = cloneOf(remote);
  clone.git("remote", "set-url", "origin", url);
  const server = await serve(clone, "--push");
  await deploy("1.0.1");

  await server.ok("PATCH /api/v1/prompts/triage", { fields: { model: "a" }, tags: ["production"] });
  expect(await remote.resolve("triage:production")).toBe("1.1.0");

  await host.close();
  const refs = clone.refs();
  expect(
    (await server.call("PATCH /api/v1/prompts/triage", { body: { fields: { model: "b" } } })).status,
  ).toBe(502);
  expect(clone.refs()).toBe(refs);
  expect(await inProduction(server)).toBe("1.1.0");
});

test("a write that the remote refuses says that it is saved, and goes out when repeated", async () => {
  const { remote } = await published();
  const server = await serve(cloneOf(remote), "--push");
  const body = { fields: { model: "a" } };

  remote.write("hooks/pre-receive", "#!/bin/sh\ntest ! -e frozen\n", 0o755);
  remote.write("frozen", "");
  expect(await server.call("PATCH /api/v1/prompts/triage", { body })).toMatchObject({
    status: 502,
    text: expect.stringContaining("saved in the server's clone, but not published"),
  });
  remote.write("hooks/pre-receive", "#!/bin/sh\n");
  await server.ok("PATCH /api/v1/prompts/triage", body);
  expect(await remote.resolve("triage")).toBe("1.1.0");
});

test("a replica follows a SHA-256 remote, and its sources", async () => {
  const shared = newFolder();
  shared.git("init", "-q");
  await shared.save("tone", "Be kind", "scope: organization");
  const owner = newFolder();
  owner.git("init", "-q", "--object-format=sha256");
  owner.write("prompts.config.yaml", `sources:\n  acme: ${shared.dir}\n`);
  owner.commitAll("Start");
  await owner.save("triage", "One");
  const replica = await serve(newFolder(), "--from", `file://${owner.dir}`, "--poll", "86400");

  await owner.save("triage", "Two");
  await replica.ok("POST /webhook");
  expect((await replica.ok("GET /api/v1/prompts/triage")).version).toBe("1.0.1");
  expect((await replica.ok("GET /api/v1/prompts/acme%2Ftone")).version).toBe("1.0.0");
});
