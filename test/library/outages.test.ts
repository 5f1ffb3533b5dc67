import { basename } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { NetworkError, NotFoundError } from "../../src/index.js";
import { eventually, serve } from "../server/support.js";
import { newRepo, scratch } from "../support/project.js";
import { gitHost, listen, open, proxyTo, withHistory } from "./support.js";

const REMOTES = {
  "a server": async (repo) => {
    const proxy = await proxyTo((await serve(repo)).url);
    return {
      place: { url: proxy.url },
      fetches: () => proxy.requests.length,
      fail: () => Object.assign(proxy, { fault: (response) => response.destroy() }),
      mend: () => Object.assign(proxy, { fault: undefined }),
    };
  },
  "a git URL": async (repo) => {
    const host = await gitHost(repo);
    return {
      place: { git: host.address },
      fetches: () => host.requests.filter((request) => request.includes("info/refs")).length,
      fail: host.close,
      mend: host.reopen,
    };
  },
};

describe.each(Object.entries(REMOTES))("%s", (_, start) => {
  test("is asked once for a crowd, and not again while the answer is fresh", async () => {
    const repo = await withHistory();
    const remote = await start(repo);
    const { prompts } = await open(repo, remote.place);
    const crowd = await Promise.all(Array.from({ length: 50 }, () => prompts.get("triage:production")));
    expect(new Set([...crowd, await prompts.get("triage:production")]).size).toBe(1);
    expect(remote.fetches()).toBe(1);
  });

  test("is not asked for an exact version at each call, while a tag follows behind the reads", async () => {
    const repo = await withHistory();
    const remote = await start(repo);
    const { versionOf } = await open(repo, { ...remote.place, refreshSeconds: 0 });
    vi.setSystemTime(Date.now());
    onTestFinished(() => void vi.useRealTimers());
    await versionOf("triage:production");
    await versionOf("triage@1.0.0");
    const before = remote.fetches();
    await versionOf("triage@1.0.0");
    vi.useRealTimers();
    await repo.ok("tag", "assign", "production", "triage@1.0.1");
    expect(remote.fetches()).toBe(before);

    expect(await versionOf("triage:production")).toBe("1.0.0");
    await eventually(async () => expect(await versionOf("triage:production")).toBe("1.0.1"));
  });

  test("tells an exact version which tags have come and gone", async () => {
    const repo = await withHistory();
    const { prompts } = await open(repo, { ...(await start(repo)).place, refreshSeconds: 0 });
    const tags = () =>
      Promise.all(["1.0.0", "1.0.1"].map(async (at) => (await prompts.get(`triage@${at}`)).tags));
    expect(await tags()).toEqual([["production"], []]);
    await repo.ok("tag", "assign", "production", "triage@1.0.1");
    await eventually(async () => expect(await tags()).toEqual([[], ["production"]]));
  });

  test("cannot take back an exact version that it has given", async () => {
    const repo = await withHistory();
    const remote = await start(repo);
    const { versionOf, warnings } = await open(repo, { ...remote.place, refreshSeconds: 0 });
    await versionOf("triage@1.0.0");
    await repo.ok("delete", "triage", "--yes");
    const before = remote.fetches();
    await eventually(async () => {
      await versionOf("triage@1.0.0");
      expect(remote.fetches()).toBeGreaterThan(before + 1);
    });
    expect(await versionOf("triage@1.0.0")).toBe("1.0.0");
    expect(warnings).toEqual([]);
  });

  test("that is down leaves the last good value, also after a restart, and then a fallback", async () => {
    const repo = await withHistory();
    const remote = await start(repo);
    const options = { ...remote.place, refreshSeconds: 0 };
    const running = await open(repo, options);
    await running.versionOf("triage:production");
    await remote.fail();
    await eventually(async () => {
      expect(await running.versionOf("triage:production")).toBe("1.0.0");
      expect(running.warnings[0]).toMatchObject({
        kind: "stale",
        reference: "triage:production",
        error: { code: "network" },
      });
    });

    const restarted = await open(repo, options);
    expect(await restarted.versionOf("triage:production", { fallback: "Unused." })).toBe("1.0.0");
    expect(restarted.warnings).toMatchObject([{ kind: "stale" }]);
    await expect(restarted.prompts.get("triage@1.0.9")).rejects.toThrow(NetworkError);

    const first = await open(repo, { ...options, cacheDir: scratch() });
    const fallback = {
      model: "openai/gpt-4o",
      temperature: 0,
      messages: [{ role: "user", content: "Sort {{ ticket }}" }],
    };
    await expect(first.prompts.get("triage:production")).rejects.toThrow(NetworkError);
    const standIn = await first.prompts.get("triage:production", { fallback });
    expect(standIn).toMatchObject({ name: "triage", version: "0.0.0", isFallback: true });
    expect(standIn.toOpenAI({ ticket: "it" })).toEqual({
      model: "gpt-4o",
      temperature: 0,
      messages: [{ role: "user", content: "Sort it" }],
    });
    expect(first.warnings[0]).toMatchObject({ kind: "fallback" });

    await remote.mend();
    await eventually(async () =>
      expect(await first.versionOf("triage:production", { fallback })).toBe("1.0.0"),
    );
  });

  test("that no longer has a prompt evicts it, from memory and from disk", async () => {
    const repo = await withHistory();
    const remote = await start(repo);
    const options = { ...remote.place, refreshSeconds: 0 };
    const { prompts } = await open(repo, options);
    await prompts.get("triage:production");
    await repo.ok("tag", "unassign", "production", "triage");
    await eventually(() => expect(prompts.get("triage:production")).rejects.toThrow(NotFoundError));

    await remote.fail();
    await expect((await open(repo, options)).prompts.get("triage:production")).rejects.toThrow(NetworkError);
  });
});

test("only a server's own refusal evicts: a proxy's page, a 500, silence or a wrong version do not", async () => {
  const repo = await withHistory();
  const proxy = await proxyTo((await serve(repo)).url);
  const other = await repo.ok("get", "triage@2", "--json");
  await repo.save("greeter", "Greet.");
  const stranger = await repo.ok("get", "greeter", "--json");
  const ours = (status, code) => (response) =>
    response.writeHead(status).end(JSON.stringify({ error: { code, message: "No.", hint: null } }));
  const faults = [
    (response) => response.writeHead(403).end("<h1>Forbidden</h1>"),
    (response) => response.writeHead(401).end('{"message":"Unauthorized"}'),
    (response) => response.writeHead(404).end('{"error":{"code":"not_found","message":"No deployment"}}'),
    ours(422, "invalid"),
    ours(409, "conflict"),
    (response) => response.writeHead(200).end(stranger),
    (response) => response.writeHead(404).end("<h1>No such site</h1>"),
    (response) => response.writeHead(200).end("<h1>Sign in</h1>"),
    (response) => response.writeHead(500).end('{"error":{"code":"storage","message":"disk"}}'),
    (response) => response.writeHead(200).end(other),
    (response) => response.writeHead(200).write("{"),
    () => {},
  ];
  await (await open(repo, { url: proxy.url })).prompts.get("triage@1.X.X");
  for (const fault of faults) {
    proxy.fault = fault;
    const { versionOf, warnings } = await open(repo, { url: proxy.url, timeoutSeconds: 0.3 });
    expect(await versionOf("triage@1.X.X")).toBe("1.0.1");
    expect(warnings).toMatchObject([{ kind: "stale" }]);
  }
});

test("a proxy's refusal leaves the fallback to a client that has read nothing", async () => {
  const url = await listen((_, response) => response.writeHead(403).end("<h1>Forbidden</h1>"));
  const { prompts } = await open(newRepo(), { url });
  expect(await prompts.get("triage", { fallback: "Sort." })).toMatchObject({ isFallback: true });
});

test("a git remote whose ledger is damaged leaves the last good value, or the fallback", async () => {
  const repo = await withHistory();
  const { prompts, versionOf, warnings } = await open(repo, {
    git: (await gitHost(repo)).address,
    refreshSeconds: 0,
  });
  await versionOf("triage");
  repo.git("switch", "prompt-versions");
  repo.write("prompts/triage.json", "{");
  repo.commitAll("Edit by hand");
  await eventually(async () => {
    expect(await versionOf("triage")).toBe("2.0.0");
    expect(warnings[0]).toMatchObject({ kind: "stale", error: { code: "storage" } });
  });
  expect(await prompts.get("triage@1", { fallback: "Sort." })).toMatchObject({ isFallback: true });
});

test("a version that is not under the tag, or another prompt's list, is an outage", async () => {
  const repo = await withHistory();
  const { url } = await serve(repo);
  const mixUps = {
    "/api/v1/prompts/triage%3Aproduction": "/api/v1/prompts/triage@2",
    "/api/v1/prompts/greeter/versions": "/api/v1/prompts/triage/versions",
  };
  await repo.save("greeter", "Greet.");
  const proxy = await listen(async (request, response) =>
    response.end(await (await fetch(url + (mixUps[request.url] ?? request.url))).text()),
  );
  const { prompts } = await open(repo, { url: proxy });
  await expect(prompts.get("triage:production")).rejects.toThrow(NetworkError);
  await expect(prompts.versions("greeter")).rejects.toThrow(NetworkError);
});

test("a server's prompt still answers to a former name, and to its id", async () => {
  const repo = await withHistory();
  await repo.ok("mv", "triage", "sorter");
  const { prompts } = await open(repo, { url: (await serve(repo)).url });
  const { name, promptId } = await prompts.get("triage:production");
  expect(name).toBe("sorter");
  expect(await prompts.get(promptId)).toMatchObject({ name: "sorter" });
  expect(await prompts.versions("triage")).toHaveLength(3);
});

test.each([
  ["repeats a cursor", (page) => ({ version: `1.0.${page}`, nextCursor: "same" })],
  ["goes round two cursors", (page) => ({ version: `1.0.${page}`, nextCursor: `c${page % 2}` })],
  ["repeats a page", (page) => ({ version: "1.0.0", nextCursor: `c${page}` })],
  ["gives empty pages", (page) => ({ nextCursor: `c${page}` })],
])("a server that %s is down", async (_, answer) => {
  let pages = 0;
  const url = await listen((_request, response) => {
    const { version, nextCursor } = answer(pages++);
    const items = version ? [{ name: "triage", version, id: "v", promptId: "p", tags: [] }] : [];
    response.end(JSON.stringify({ items, nextCursor }));
  });
  await expect((await open(newRepo(), { url })).prompts.list()).rejects.toThrow("go round in a circle");
  expect(pages).toBeLessThan(4);
});

test("a server's token is sent, and a wrong one is an error and no outage", async () => {
  const repo = await withHistory();
  const token = "a-secret-that-is-long-enough";
  const { url } = await serve(repo.with({ PROMPTS_TOKENS: `app:read:${token}` }));
  expect(await (await open(repo, { url, token })).versionOf("triage")).toBe("2.0.0");
  const { prompts } = await open(repo, { url, token: "wrong" });
  await expect(prompts.get("triage", { fallback: "Unused." })).rejects.toMatchObject({
    code: "usage",
    hint: "check the option token",
  });
});

test("a wrong token leaves the last good value to other clients", async () => {
  const repo = await withHistory();
  const token = "a-secret-that-is-long-enough";
  const { url, child, exited } = await serve(repo.with({ PROMPTS_TOKENS: `app:read:${token}` }));
  const cacheDir = scratch();
  const read = async (token: string) => (await open(repo, { url, token, cacheDir })).versionOf("triage");
  await read(token);
  await expect(read("wrong")).rejects.toThrow("refused the request");
  child.kill();
  await exited;
  expect(await read(token)).toBe("2.0.0");
});

test("the cache keeps its size, and keeps what is in use", async () => {
  const repo = await withHistory();
  const proxy = await proxyTo((await serve(repo)).url);
  const { prompts } = await open(repo, { url: proxy.url, cacheSize: 3 });
  for (const reference of ["triage@1", "triage@2", "triage@1.0", "triage@2.0", "triage@1"]) {
    await prompts.get("triage");
    await prompts.get("triage");
    await prompts.get(reference);
  }
  const asked = proxy.requests.map((path) => decodeURIComponent(basename(path)));
  expect(asked).toEqual(["triage", "triage@1", "triage@2", "triage@1.0", "triage@2.0", "triage@1"]);
});

test("a git host that hangs costs a caller one timeout, and then the fallback comes at once", async () => {
  let requests = 0;
  const git = await listen(() => requests++);
  const { prompts, warnings } = await open(newRepo(), { git, timeoutSeconds: 0.2 });
  for (let call = 0; call < 20; call++)
    expect(await prompts.get("triage", { fallback: "Sort." })).toMatchObject({ isFallback: true });
  expect(warnings).toMatchObject([
    { kind: "fallback", message: expect.stringContaining("not ended after 0.2 s") },
  ]);
  await eventually(() => expect(requests).toBe(1));
});
