import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { NotFoundError, openPrompts } from "../../src/index.js";
import * as runtime from "../../src/runtime.js";
import { eventually, serve } from "../server/support.js";
import { cloneOf, newFolder, newRemote, newRepo } from "../support/project.js";
import { open, withFixtures, withHistory } from "./support.js";

const PLACES = {
  "a local repo": async (repo) => ({ dir: repo.dir }),
  "a git URL": async (repo) => ({ git: `file://${repo.dir}` }),
  "a server": async (repo) => ({ url: (await serve(repo)).url }),
  "an installed folder": async (repo) => {
    await repo.ok("add", "triage@1.X.X", "triage:production", "triage@2.X.X");
    return { installed: join(repo.dir, ".prompts") };
  },
};

describe.each(Object.entries(PLACES))("%s", (name, place) => {
  test("answers each kind of reference as the command line does, and meets a pin or fails", async () => {
    const repo = await withHistory();
    const { prompts, versionOf, warnings } = await open(repo, await place(repo));
    const { prompt, ...version } = await repo.json("get", "triage@1.0.1");
    const expected = {
      triage: "2.0.0",
      "triage@1.X.X": "1.0.1",
      "triage@^1.0": "1.0.1",
      "triage@1.0.0": "1.0.0",
      "triage:production": "1.0.0",
      "triage@production": "1.0.0",
      "triage:2": "1.0.1",
      [`triage@${version.id}`]: "1.0.1",
    };
    for (const [reference, wanted] of Object.entries(expected))
      expect(await versionOf(reference), reference).toBe(wanted);
    expect(await prompts.get("triage@1.X.X")).toMatchObject({ ...prompt, ...version, isFallback: false });
    expect(await prompts.list()).toMatchObject([{ name: "triage", version: "2.0.0" }]);
    expect((await prompts.versions("triage")).map((one) => one.version)).toEqual(["2.0.0", "1.0.1", "1.0.0"]);

    for (const reference of ["triage@3", "triage@1.0.2", "triage:staging", "triag"])
      await expect(prompts.get(reference, { fallback: "Not an outage." }), reference).rejects.toThrow(
        NotFoundError,
      );
    for (const reference of ["@1", "", "triage@", undefined])
      await expect(prompts.get(reference)).rejects.toMatchObject({ code: "usage" });
    expect(warnings).toEqual([]);
  });

  test.skipIf(name === "a local repo")("says what a clone's method needs, for plain JavaScript", async () => {
    const repo = await withHistory();
    const { prompts: clone } = await open(repo);
    const { prompts } = await open(repo, await place(repo));
    const { get, list, versions, close, tags, ...writes } = clone;
    const methods = [
      ...Object.keys(writes).map((key) => prompts[key]),
      ...Object.keys(tags).map((key) => prompts.tags[key]),
    ];
    expect(methods).toContain(prompts.tags.promote);
    for (const method of methods)
      await expect(method("staging", "production")).rejects.toMatchObject({
        code: "usage",
        hint: expect.stringContaining("open a clone"),
      });
  });

  test.skipIf(name === "an installed folder")("splits a tag by key as the command line does", async () => {
    const repo = await withHistory();
    await repo.ok("tag", "assign", "production", "triage@1.0.1", "--weight", "50");
    const { versionOf } = await open(repo, await place(repo));
    const keys = Array.from({ length: 40 }, (_, index) => `user-${index}`);
    const sides = await Promise.all(keys.map((key) => versionOf("triage:production", { key })));

    for (const side of ["1.0.0", "1.0.1"])
      expect(await repo.resolve("triage:production", "--key", keys[sides.indexOf(side)])).toBe(side);
    expect(await versionOf("triage:production")).toBe("1.0.0");
  });
});

test("a caller can change neither a cached prompt nor the next caller's messages", async () => {
  const { prompts } = await open(await withFixtures());
  const triage = await prompts.get("triage");
  const values = { product: "the shop", ticket: "Refund?" };
  expect(() => Object.assign(triage, { model: "other" })).toThrow(TypeError);
  expect(() => Object.assign(triage.messages[0], { content: "other" })).toThrow(TypeError);
  expect(() => triage.tags.push("other")).toThrow(TypeError);

  const first = triage.compile(values);
  const untouched = structuredClone(first);
  first.messages[0].content = "other";
  first.parameters.temperature = 2;
  (await prompts.list())[0].author.name = "other";
  expect((await prompts.get("triage")).compile(values)).toEqual(untouched);
  expect((await prompts.list())[0].author.name).toBe("Dev");
});

test("a local repo shows another process's save, tag move and delete", async () => {
  const repo = await withHistory();
  const { prompts, versionOf } = await open(repo);
  expect([await versionOf("triage"), await versionOf("triage:production")]).toEqual(["2.0.0", "1.0.0"]);

  await repo.save("triage", "Do sort {{ ticket }} for {{ product }}.");
  await repo.ok("tag", "assign", "production", "triage@1.0.1");
  await eventually(async () =>
    expect([await versionOf("triage"), await versionOf("triage:production")]).toEqual(["2.0.1", "1.0.1"]),
  );
  await repo.ok("delete", "triage", "--yes");
  await eventually(() => expect(prompts.get("triage")).rejects.toThrow(NotFoundError));
});

test("a shallow clone fetches the ledger when opened and follows the remote, unless it is offline", async () => {
  const remote = newRemote();
  const author = await withHistory(cloneOf(remote));
  await author.ok("push");
  const app = cloneOf(remote, { flags: ["--depth", "1"] });
  const offline = await open(app, { dir: app.dir, offline: true });
  await expect(offline.prompts.get("triage")).rejects.toThrow(NotFoundError);

  const { versionOf } = await open(app, { dir: app.dir, refreshSeconds: 0.1 });
  expect(await versionOf("triage:production")).toBe("1.0.0");
  await author.ok("tag", "assign", "production", "triage@1.0.1");
  await author.ok("push");
  await eventually(async () => expect(await versionOf("triage:production")).toBe("1.0.1"));
});

test("a source's prompt is fetched on first use, and followed from then on", async () => {
  const acme = newRepo();
  await acme.save("tone", "Be kind.", "scope: organization");
  const app = newRepo();
  app.write("prompts.config.yaml", `sources:\n  acme: file://${acme.dir}\n`);
  const { versionOf } = await open(app, { dir: app.dir, refreshSeconds: 0.1 });
  expect(await Promise.all([versionOf("acme/tone@1.X.X"), versionOf("acme/tone")])).toEqual([
    "1.0.0",
    "1.0.0",
  ]);

  await acme.save("tone", "Be very kind.", "scope: organization");
  await eventually(async () => expect(await versionOf("acme/tone@1.X.X")).toBe("1.0.1"));
});

test("an installed file may have other line ends or come parsed, but not be edited", async () => {
  const repo = await withHistory();
  await repo.ok("add", "triage@1.X.X");
  const text = repo.read(".prompts/triage.json");
  const index = JSON.parse(readFileSync(join(repo.dir, ".prompts/index.json"), "utf8"));
  const read = async (content) => {
    const installed = { "../.prompts/index.json": index, "../.prompts/triage.json": content };
    return (await runtime.openPrompts({ installed })).get("triage");
  };
  expect(await read(text.replaceAll("\n", "\r\n"))).toMatchObject({ version: "1.0.1" });
  expect(await read(JSON.parse(text))).toMatchObject({ version: "1.0.1" });
  await expect(read(text.replace("Please", "Never"))).rejects.toThrow("does not match its digest");
  await expect(read(undefined)).rejects.toThrow("triage.json in the installed folder is missing");
  index.format = 2;
  await expect(read(text)).rejects.toMatchObject({ hint: "upgrade git-prompts" });
});

test("a tag that has left the major of the types is refused, and a pin is not", async () => {
  const repo = await withHistory();
  const { prompts, versionOf } = await open(repo, {
    dir: repo.dir,
    majors: { triage: { latest: 1, production: 1 } },
  });
  expect(await versionOf("triage:production")).toBe("1.0.0");
  await prompts.tags.assign("production", "triage@2");

  await expect(prompts.get("triage@production")).rejects.toMatchObject({
    code: "conflict",
    message: "triage:production is at 2.0.0, but the types were made for major 1",
  });
  await expect(prompts.get("triage")).rejects.toMatchObject({ code: "conflict" });
  expect(await versionOf("triage@2")).toBe("2.0.0");
});

test("a slip in the options is an error, never another place", async () => {
  const { dir } = newFolder();
  const cases = [
    [{ url: undefined }, "the option url must be text"],
    [{ instaled: ".prompts" }, "instaled is not an option"],
    [{ git: "a", url: "http://127.0.0.1:1" }, "git is not an option beside url"],
    [{ url: "git@example.com:a.git" }, "must be an http(s) URL"],
    [{ dir, refreshSeconds: "60" }, "refreshSeconds must be a number"],
    [join(dir, "absent"), "there is no folder"],
    [dir, "is not in a git repo"],
    [{ installed: dir }, "is missing"],
  ];
  for (const [options, message] of cases) await expect(openPrompts(options)).rejects.toThrow(message);
  await expect(runtime.openPrompts({ installed: dir })).rejects.toMatchObject({ code: "usage" });
});
