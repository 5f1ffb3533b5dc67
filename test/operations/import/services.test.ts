import { expect, test } from "vitest";
import type { Version } from "../../../src/core/version/version.js";
import { serve as servePrompts } from "../../server/support.js";
import { cloneOf, ENGINES, newRemote, newRepo, type Project } from "../../support/project.js";
import { day, helicone, KEYS, langfuse, langfuseVersion, langwatch, serve } from "./services.js";

const from = (vendor: string, url: string) => ["import", "--from", vendor, "--url", url];
const rendered = async (repo: Project, reference: string, ...values: string[]) =>
  (await repo.json("render", reference, ...values.flatMap((value) => ["--var", value]))).messages;

function triage() {
  return [
    langfuseVersion("triage", 1, "Sort {{ticket}}."),
    langfuseVersion("triage", 2, "Sort {{ticket}}.", { labels: ["production"] }),
    langfuseVersion("triage", 4, "Sort {{ticket}}.", { config: { model: "gpt-4o", retries: 2 } }),
    langfuseVersion("triage", 7, "Sort {{ticket}} for {{team}}.", { labels: ["latest", "stagin"] }),
  ];
}

test.each(ENGINES)(
  "every Langfuse version arrives with its number, author, time and labels (%s)",
  async (engine) => {
    const others = ["a", "b", "support/c d"].map((name) => langfuseVersion(name, 1, "Hello."));
    const url = await serve(langfuse([...triage(), ...others]));
    const repo = newRepo({ ...KEYS, PROMPTS_GIT: engine });
    await repo.ok(...from("langfuse", `${url}/`));

    expect((await repo.json("list")).map(({ name }: { name: string }) => name)).toEqual([
      "a",
      "b",
      "support/c d",
      "triage",
    ]);
    expect(await repo.json("log", "triage")).toMatchObject([
      {
        version: "2.0.0",
        number: 7,
        tags: ["stagin"],
        message: "Step 7",
        createdAt: day(7),
        author: { name: "writer" },
      },
      { version: "1.1.0", number: 4 },
      { version: "1.0.1", number: 2, tags: ["production"] },
      { version: "1.0.0", number: 1, commit: repo.git("rev-parse", "HEAD") },
    ]);
    expect((await repo.json("get", "triage:4")).prompt).toMatchObject({
      kind: "text",
      model: "gpt-4o",
      parameters: { retries: 2 },
    });
    expect(repo.git("status", "--porcelain")).toBe("");
    expect(await repo.ok("save")).toBe("Nothing to save.\n");
    repo.expectSound();
  },
);

test("a dry run tells the versions and changes nothing; a second import adds nothing and moves no tag back", async () => {
  const command = from("langfuse", await serve(langfuse(triage())));
  const repo = newRepo(KEYS);
  expect(await repo.ok(...command, "--dry-run")).toContain("4 versions, 1.0.0 to 2.0.0");
  expect([repo.refs(), repo.has("prompts")]).toEqual(["", false]);

  await repo.ok(...command);
  await repo.ok("tag", "assign", "production", "triage:4");
  await repo.save("triage", "Our own words.");
  const refs = repo.refs();
  const again = await repo.prompts(...command);
  expect(again).toMatchObject({ exit: 0, stdout: "Imported already: triage\n" });
  expect(again.stderr).toContain("production points to 1.0.1 there, but not here");
  expect(repo.refs()).toBe(refs);
});

test("a later import brings the versions made there since, unless the prompt has also changed here", async () => {
  const versions = triage();
  const command = from("langfuse", await serve(langfuse(versions)));
  const repo = newRepo(KEYS);
  await repo.ok(...command);
  versions.push(langfuseVersion("triage", 8, "Sort {{ticket}} for {{team}}, fast."));
  expect((await repo.json(...command)).imported[0].versions).toMatchObject([{ version: "2.0.1", number: 8 }]);

  versions.push(langfuseVersion("triage", 9, "Theirs."), langfuseVersion("other", 1, "New."));
  repo.writePrompt("triage", "Not saved yet.");
  expect(await repo.prompts(...command)).toMatchObject({
    exit: 5,
    stderr: expect.stringContaining("has been edited here"),
  });
  expect(repo.read("prompts/triage.prompt.yaml")).toContain("Not saved yet.");
  expect(await repo.resolve("other")).toBe("1.0.0");

  await repo.ok("save", "-m", "Ours");
  expect((await repo.prompts(...command)).stderr).toContain("it has changed both here and there");
});

test("busy and failing answers are retried, and a service that stays down leaves nothing behind", async () => {
  const troubles = [429, 503, 408];
  const url = await serve(langfuse(triage()), ({ query }) => {
    const status = query.get("version") === "2" ? troubles.shift() : undefined;
    return status ? [status, "busy", { "retry-after": "0" }] : undefined;
  });
  const repo = newRepo(KEYS);
  expect((await repo.json(...from("langfuse", url))).imported[0].versions).toHaveLength(4);
  expect(troubles).toEqual([]);

  troubles.push(503, 503, 503, 503, 503);
  const other = newRepo(KEYS);
  expect(await other.prompts(...from("langfuse", url))).toMatchObject({
    exit: 6,
    stderr: expect.stringContaining("answered 503: busy"),
  });
  expect([other.refs(), other.has("prompts")]).toEqual(["", false]);
});

test("a version that always fails is skipped by name, unless the whole service has failed", async () => {
  let isDown = false;
  let goesDown = false;
  const url = await serve(langfuse(triage()), ({ query }) => {
    const isBroken = query.get("version") === "2";
    isDown ||= goesDown && isBroken;
    return isBroken || isDown ? [500, "Internal error", { "retry-after": "0" }] : undefined;
  });
  const repo = newRepo(KEYS);
  expect((await repo.prompts(...from("langfuse", url))).stderr).toMatch(/skipped version 2: .* answered 500/);
  expect(await repo.json("log", "triage")).toMatchObject([{ number: 7 }, { number: 4 }, { number: 1 }]);

  goesDown = true;
  const other = newRepo(KEYS);
  expect((await other.prompts(...from("langfuse", url))).exit).toBe(6);
  expect([other.refs(), other.has("prompts")]).toEqual(["", false]);
});

test("a skipped version that is served again is named, and comes in with the prompt under another name", async () => {
  let isBroken = true;
  const url = await serve(langfuse(triage()), ({ query }) =>
    isBroken && query.get("version") === "2" ? [500, "Internal error", { "retry-after": "0" }] : undefined,
  );
  const repo = newRepo(KEYS);
  await repo.ok(...from("langfuse", url));
  isBroken = false;
  expect(await repo.prompts(...from("langfuse", url))).toMatchObject({
    exit: 0,
    stderr: expect.stringContaining("triage (version 2): it is not here"),
  });

  await repo.ok(...from("langfuse", url), "--only", "triage", "--name", "whole");
  expect((await repo.json("log", "whole")).map(({ number }) => number)).toEqual([7, 4, 2, 1]);
});

const including = (name: string, choice: string) => `@@@langfusePrompt:name=${name}|${choice}@@@`;

test("a prompt that Langfuse composed is imported again after what it includes has changed", async () => {
  const composed = (number: number, text: string) =>
    langfuseVersion("reply", number, text, { resolutionGraph: { root: { name: "reply" } } });
  const versions = [
    composed(1, "Be kind. Reply."),
    langfuseVersion("old", 1, including("gone", "version=1")),
  ];
  const url = await serve(langfuse(versions), ({ path, query }) =>
    path.endsWith("/old") && !query.has("resolve") ? [500, "", { "retry-after": "0" }] : undefined,
  );
  const repo = newRepo(KEYS);
  expect((await repo.prompts(...from("langfuse", url))).stderr).toContain(
    "name=gone|version=1@@@ names no text",
  );

  versions.splice(0, 2, composed(1, "Be brief. Reply."));
  expect(await repo.prompts(...from("langfuse", url))).toMatchObject({
    exit: 0,
    stderr: expect.stringContaining("reply (version 1): it reads otherwise than when it was imported"),
  });
  versions.push(composed(2, "Be brief. Reply now."));
  await repo.ok(...from("langfuse", url));
  expect([await rendered(repo, "reply:1"), await rendered(repo, "reply:2")]).toMatchObject([
    [{ content: "Be kind. Reply." }],
    [{ content: "Be brief. Reply now." }],
  ]);
});

test("in a file of Langfuse's, an inclusion becomes its text, and a cycle is refused", async () => {
  const repo = newRepo();
  const versions = [
    langfuseVersion("reply", 1, [
      { role: "user", content: `${including("a/tone", "label=production")} Go.` },
    ]),
    langfuseVersion("a/tone", 1, `Be kind to ${including("who", "version=1")}.`, { labels: ["production"] }),
    langfuseVersion("a/tone", 2, "Be curt."),
    langfuseVersion("who", 1, "{{name}} ($&)"),
    langfuseVersion("loop", 1, including("loop", "version=1")),
  ];
  repo.write("dump.json", JSON.stringify(versions));
  expect((await repo.prompts("import", "dump.json")).stderr).toContain("is in a cycle");
  expect(await rendered(repo, "reply", "name=Ann")).toEqual([
    { role: "user", content: "Be kind to Ann ($&). Go." },
  ]);
});

test("LangWatch's API tells only a prompt's first and last time, and the import says what it lacks", async () => {
  const versions = [1, 2, 3].map((version) => ({
    ...{ id: "prompt_1", handle: "reply", version, versionId: `v${version}`, authorId: "user_1" },
    ...{ model: "a", prompt: `Take ${version}.`, createdAt: day(1), updatedAt: day(9) },
  }));
  const command = from("langwatch", await serve(langwatch(versions, [])));
  const repo = newRepo(KEYS);
  const { stderr } = await repo.prompts(...command);
  for (const lacked of ["no time for each version", "only the id of an author", "top_p"])
    expect(stderr).toContain(lacked);
  expect(await repo.json("log", "reply")).toMatchObject(
    [9, 1, 1].map((number) => ({ createdAt: day(number), author: { name: "user_1" } })),
  );
  expect((await repo.prompts(...command)).stdout).toBe("Imported already: reply\n");
});

test("a missing or wrong key is named by its variable and never shown, and no redirect is followed", async () => {
  const url = await serve(langfuse(triage()));
  expect(await newRepo().prompts(...from("langfuse", url))).toMatchObject({
    exit: 2,
    stderr: expect.stringContaining("LANGFUSE_PUBLIC_KEY is not set"),
  });

  const refused = await newRepo({ ...KEYS, LANGFUSE_SECRET_KEY: "sk-wrong" }).prompts(
    ...from("langfuse", url),
  );
  expect(refused).toMatchObject({ exit: 6, stderr: expect.stringContaining("LANGFUSE_SECRET_KEY") });
  expect(refused.stderr).not.toContain("sk-wrong");

  const moved = await serve(({ path }) => [307, "", { location: url + path }]);
  expect(await newRepo(KEYS).prompts(...from("langfuse", moved))).toMatchObject({
    exit: 6,
    stderr: expect.stringContaining("answered 307"),
  });
  const page = await serve(() => [200, "<html></html>"]);
  expect((await newRepo(KEYS).prompts(...from("langfuse", page))).stderr).toContain(
    "did not answer with JSON",
  );
});

test("names that cannot be held here are mapped and told, and an invalid version is skipped by name", async () => {
  const url = await serve(
    langfuse([
      langfuseVersion("../eu:triage", 1, "One.", { labels: ["1.0", "EU Prod"] }),
      langfuseVersion("Reply", 1, "Two."),
      langfuseVersion("reply", 1, [{ role: "narrator", content: "Three." }], { labels: ["staging"] }),
      langfuseVersion("reply", 2, "Four."),
    ]),
  );
  const repo = newRepo(KEYS);
  const { exit, stderr } = await repo.prompts(...from("langfuse", url));
  expect(exit).toBe(0);
  expect(stderr).toContain('"../eu:triage" is called eu-triage here');
  expect(stderr).toContain('the tag "1.0" is called tag-1.0 here');
  expect(stderr).toMatch(/reply-2: skipped version 1: .*narrator.*so staging cannot point to it/);
  expect(await repo.resolve("eu-triage:eu-prod")).toBe("1.0.0");
  expect(await repo.resolve("reply-2:2")).toBe("1.0.0");
});

test("LangWatch's versions keep their tags, and text that is not Liquid is kept", async () => {
  const version = (number: number, prompt: string, tags: string[] = []) => ({
    ...{ id: "prompt_1", handle: "shop/reply", scope: "PROJECT", version: number, versionId: `v${number}` },
    ...{
      model: "openai/gpt-4o",
      prompt,
      messages: [{ role: "system", content: prompt }],
      createdAt: day(number + 1),
    },
    author: { name: "Writer", email: "writer@example.com" },
    tags: tags.map((name) => ({ name, versionId: `v${number}` })),
  });
  const versions = [
    version(0, "Draft."),
    version(1, "Hi {{name}} {% oops", ["production"]),
    version(2, '{{ "{{" }} {{ name | upcase }}', ["latest"]),
  ];
  const repo = newRepo(KEYS);
  const { stderr } = await repo.prompts(
    ...from("langwatch", await serve(langwatch(versions, ["production", "spare"]))),
  );

  expect(stderr).toContain("skipped version 0");
  expect(await rendered(repo, "shop/reply:production", "name=a")).toEqual([
    { role: "system", content: "Hi a {% oops" },
  ]);
  expect(await rendered(repo, "shop/reply:2", "name=a")).toEqual([{ role: "system", content: "{{ A" }]);
  expect((await repo.json("get", "shop/reply")).author).toEqual({
    name: "Writer",
    email: "writer@example.com",
  });
  expect(await repo.ok("tag", "list")).toContain("spare");
});

test("Helicone's versions past its limit of 50 arrive, with partials filled in and {{name}} left as text", async () => {
  const many = Array.from({ length: 60 }, (_, index) => ({
    major: Math.floor(index / 30),
    minor: index % 30,
    content: `Take ${index}.`,
  }));
  const content = "{{hcp:tone01:0}} {{name}} is {{hc:age:number}}.";
  const url = await serve(
    helicone([
      {
        id: "tone01",
        name: "Tone",
        versions: [{ major: 0, minor: 0, content: "Be kind.", environments: ["production"] }],
      },
      {
        id: "greet1",
        name: "Greet",
        versions: [...many, { major: 2, minor: 0, content, environments: ["staging"] }],
      },
    ]),
  );
  const repo = newRepo(KEYS);
  const { imported } = await repo.json(...from("helicone", url));
  expect(imported[1]).toMatchObject({ name: "Greet", from: "greet1", skipped: [] });
  expect(imported[1].versions).toHaveLength(61);
  expect(await rendered(repo, "Greet:1")).toEqual([{ role: "system", content: "Take 0." }]);
  expect(await rendered(repo, "Greet:staging", "age=3")).toEqual([
    { role: "system", content: "Be kind. {{name}} is 3." },
  ]);

  const byId = newRepo(KEYS);
  await byId.ok(...from("helicone", url), "--keep-ids", "--only", "Tone");
  expect(await byId.json("list")).toMatchObject([{ name: "tone01", tags: ["production"] }]);
});

test("off the release branch only the files are committed, and the history follows after the merge", async () => {
  const command = from("langfuse", await serve(langfuse(triage())));
  const remote = newRemote();
  const repo = cloneOf(remote, { env: KEYS });
  repo.git("switch", "-c", "move");
  expect(await repo.json(...command)).toMatchObject({ releases: false, pending: ["triage"], imported: [] });
  expect((await repo.prompts("resolve", "triage")).exit).toBe(3);

  repo.git("switch", "main");
  repo.git("merge", "move");
  expect(await repo.json(...command)).toMatchObject({ releases: true, commit: null });
  repo.git("push");
  await repo.ok("push");
  expect(await cloneOf(remote).resolve("triage:production")).toBe("1.0.1");
});

test.each(["langwatch", "helicone", "langfuse"])(
  "`prompts serve` is imported through its %s routes",
  async (vendor) => {
    const [origin, repo] = [newRepo(), newRepo(KEYS)];
    await origin.save("support/triage", 'Sort {{ ticket }} as {{"queue": "bug"}}.');
    await origin.ok("tag", "assign", "production");
    await origin
      .with({ GIT_AUTHOR_NAME: "Writer" })
      .save("support/triage", "Sort {{ ticket }} for {{ team }}.");
    const command = from(vendor, (await servePrompts(origin)).url);
    await repo.ok(...command);

    const history = async (project: Project) =>
      (await project.json("log", "support/triage")).map(({ digest, id, commit, ...kept }: Version) => kept);
    expect(await history(repo)).toEqual(await history(origin));
    expect(await rendered(repo, "support/triage:production", "ticket=Late")).toEqual(
      await rendered(origin, "support/triage:production", "ticket=Late"),
    );
    expect(await repo.ok(...command)).toBe("Imported already: support/triage\n");
  },
);
