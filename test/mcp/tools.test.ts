import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { cloneOf, ENGINES, newFolder, newRemote, newRepo, ROOT } from "../support/project.js";
import { connect, system, user } from "./support.js";

const FORMATS = join(ROOT, "fixtures/formats");
const idOrHandle = "triage";

test.each(ENGINES)(
  "an agent creates, updates and deploys with LangWatch's arguments (%s)",
  async (engine) => {
    const repo = newRepo({ PROMPTS_GIT: engine });
    const { call } = await connect(repo);
    const messages = [system("Be brief."), user("{{ ticket }}")];
    const created = await call("create_prompt", {
      name: "Ticket Triage",
      messages,
      model: "a",
      tags: ["staging"],
    });
    expect(created.data).toMatchObject({ name: "ticket-triage", version: "1.0.0", saved: true });

    const idOrHandle = "ticket-triage";
    const updated = await call("update_prompt", { idOrHandle, commitMessage: "Bigger model", model: "b" });
    expect(updated.data).toMatchObject({ version: "1.1.0", bump: "minor" });

    const first = await call("get_prompt", { idOrHandle, version: 1 });
    expect(first.data).toMatchObject({
      versionId: created.data.versionId,
      prompt: { name: "Ticket Triage" },
    });
    expect(first.text).toContain(created.data.versionId);
    expect((await call("get_prompt", { idOrHandle, tag: "staging" })).data.version).toBe("1.0.0");
    expect((await call("get_prompt", { idOrHandle: first.data.promptId })).data.version).toBe("1.1.0");

    await call("assign_prompt_tag", { idOrHandle, tag: "production", versionId: updated.data.versionId });
    expect(await repo.resolve("ticket-triage:production")).toBe("1.1.0");
    expect((await call("list_prompt_versions", { idOrHandle })).data.versions).toEqual(
      await repo.json("log"),
    );
    expect((await call("list_prompts")).data.prompts).toEqual(await repo.json("list"));
    expect(repo.git("status", "--porcelain")).toBe("");
    repo.expectSound();
  },
);

test("tags are created, split, renamed and deleted", async () => {
  const repo = newRepo();
  await repo.save("triage", "One");
  await repo.save("triage", "Two");
  const { call } = await connect(repo);
  await call("create_prompt_tag", { name: "blue" });
  await call("assign_prompt_tag", { idOrHandle, tag: "blue", versionId: "1.0.0" });
  await call("assign_prompt_tag", { idOrHandle, tag: "blue", versionId: "1.0.1", weight: 100 });
  await call("rename_prompt_tag", { tag: "blue", name: "green" });
  expect((await call("list_prompt_tags")).text).toContain("green: 1 prompt\n- triage 1.0.0 + 1.0.1 for 100%");
  expect((await call("get_prompt", { idOrHandle, tag: "green", key: "k" })).data.version).toBe("1.0.1");

  await call("delete_prompt_tag", { tag: "green" });
  expect(await repo.json("tag", "list")).toMatchObject([{ name: "production" }, { name: "staging" }]);
});

test("reading any prompt and writing it back changes nothing, and a copy has the same digest", async () => {
  const repo = newRepo();
  const files = readdirSync(FORMATS).filter((file) => /^(?!another-format).*\.prompt\./.test(file));
  for (const file of files) repo.write(`prompts/${file}`, readFileSync(join(FORMATS, file)));
  repo.writePrompt("own-field", "Hi", "owner: stores");
  await repo.ok("save", "-m", "Add");
  const { call } = await connect(repo);
  const before = repo.refs();

  const { prompts } = (await call("list_prompts")).data;
  expect(prompts).toHaveLength(files.length + 1);
  for (const { name: idOrHandle } of prompts) {
    const { data, text } = await call("get_prompt", { idOrHandle });
    const fromText = parse(/(`{3,})yaml\n(.*\n)\1/s.exec(text)?.[2] ?? "");
    for (const prompt of [data.prompt, fromText]) {
      const written = await call("update_prompt", { idOrHandle, commitMessage: "Same", ...prompt });
      expect(written.data).toMatchObject({ versionId: data.id, bump: "none", saved: false });
    }
  }
  expect(repo.refs()).toBe(before);
  expect(repo.git("status", "--porcelain")).toBe("");

  const original = (await call("get_prompt", { idOrHandle: "every-field" })).data;
  await call("create_prompt", { handle: "copy", ...original.prompt });
  expect((await repo.json("get", "copy")).digest).toBe(original.digest);
});

test("the tools that write take every field of the file's schema", async () => {
  const { properties } = JSON.parse(readFileSync(join(ROOT, "schemas/prompt.schema.json"), "utf8"));
  const fields = Object.keys(properties).filter((field) => !["$schema", "jsonSchema"].includes(field));
  const { tools } = await (await connect(newRepo())).client.listTools();
  for (const name of ["platform_create_prompt", "platform_update_prompt"]) {
    const taken = Object.keys(tools.find((tool) => tool.name === name)?.inputSchema.properties ?? {});
    expect(taken).toEqual(expect.arrayContaining(fields));
  }
});

test("messages without a system message keep the present one, until prompt is null", async () => {
  const repo = newRepo();
  const { call } = await connect(repo);
  await call("create_prompt", { name: "triage", messages: [system("Be brief."), user("One")] });
  const update = { idOrHandle, commitMessage: "Edit", messages: [user("Two")] };

  expect((await call("update_prompt", update)).text).toContain("the present one is kept\nhint: prompt: null");
  expect((await repo.json("get")).prompt).toEqual({
    messages: [system("Be brief."), user("Two")],
    inputs: [],
  });

  expect((await call("update_prompt", { ...update, prompt: null })).data.changes).toMatchObject([
    { kind: "removed", before: system("Be brief.") },
  ]);
  expect((await repo.json("get")).prompt.messages).toEqual([user("Two")]);
});

test("off the release branch, writes build on each other and only commit", async () => {
  const repo = cloneOf(newRemote());
  await repo.save("triage", "One");
  repo.git("switch", "-c", "feature");
  const ledger = repo.git("rev-parse", "prompt-versions");
  const { call, refusal } = await connect(repo);

  await call("update_prompt", { idOrHandle, commitMessage: "Instruct", prompt: "Be brief." });
  const second = await call("update_prompt", {
    idOrHandle,
    commitMessage: "Ask",
    messages: [user("{{ a }}")],
  });
  expect(second.text).toContain("Versions are made on main, where merging and saving will bring 2.0.0");
  expect(second.data).toMatchObject({ releases: false, saved: false, versionId: null });
  expect((await call("get_prompt", { idOrHandle })).text).toContain("this branch's file differs from 1.0.0");
  const working = await call("get_prompt", { idOrHandle, working: true });
  expect(working.data.prompt.messages).toEqual([system("Be brief."), user("{{ a }}")]);

  await call("create_prompt", { handle: "reply", prompt: "Reply." });
  const reply = { idOrHandle: "reply", commitMessage: "Name a model", model: "b" };
  expect((await call("update_prompt", reply)).text).toContain("will bring 1.0.0");
  const tagged = await refusal("update_prompt", { ...reply, tags: ["staging"] });
  expect(tagged).toContain("not the release branch");
  expect(tagged).toContain("or leave out tags");
  expect(repo.git("rev-parse", "prompt-versions")).toBe(ledger);

  repo.git("switch", "main");
  repo.git("merge", "feature");
  expect((await repo.json("save")).saved).toMatchObject([{ version: "1.0.0" }, { version: "2.0.0" }]);
  expect((await repo.json("get", "reply")).prompt.model).toBe("b");
});

test("--read-only offers only what reads, and that changes nothing", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort {{ ticket }}.");
  await repo.save("triage", "Rank {{ ticket }}.");
  const before = repo.refs();
  const all = (await (await connect(repo)).client.listTools()).tools;
  const { client, call, attempt } = await connect(repo, "--read-only");
  expect((await client.listTools()).tools).toEqual(all.filter((tool) => tool.annotations?.readOnlyHint));
  expect(all.filter((tool) => tool.annotations?.destructiveHint).map(({ name }) => name)).toEqual([
    "platform_update_prompt",
    "platform_update_fragment",
    "platform_assign_prompt_tag",
    "platform_rename_prompt_tag",
    "platform_delete_prompt_tag",
  ]);
  await expect(attempt("delete_prompt_tag", { tag: "staging" })).rejects.toThrow("there is no tool");

  const preview = await call("preview_prompt_update", { idOrHandle, prompt: "For {{ shop }}." });
  expect(preview.data).toMatchObject({ version: "2.0.0", bump: "major", saved: false, versionId: null });
  const diff = await call("diff_prompt", { idOrHandle, from: "1.0.0", to: "latest" });
  expect(diff.data).toMatchObject(await repo.json("diff", "1.0.0", "1.0.1"));
  expect(diff.text).toContain("- Sort {{ ticket }}.\n+ Rank {{ ticket }}.");
  expect((await call("diff_prompt", { idOrHandle })).text).toBe("triage 1.0.1 → working: no changes");
  const rendered = await call("render_prompt", { idOrHandle, variables: { ticket: "this" } });
  expect(rendered.data.request).toEqual(await repo.json("render", "--var", "ticket=this"));
  expect((await call("list_prompt_versions", { idOrHandle, limit: 1 })).text).toContain(
    "1 more, from offset 1",
  );
  expect([repo.refs(), repo.git("status", "--porcelain")]).toEqual([before, ""]);
});

test("a failure is a tool error with its hint, and loses nothing", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort {{ ticket }}.");
  const before = repo.refs();
  const { attempt, refusal } = await connect(repo);
  expect(await attempt("get_prompt", { idOrHandle: "triag" })).toMatchObject({
    isError: true,
    text: "error: there is no prompt triag\nhint: did you mean triage?",
    data: { error: { code: "not_found", hint: "did you mean triage?" } },
  });
  const update = { idOrHandle, commitMessage: "Edit" };
  const cases: [string, Record<string, unknown>, string][] = [
    ["get_prompt", {}, "idOrHandle is missing"],
    ["get_prompt", { idOrHandle, version: 1, tag: "staging" }, "more than one way"],
    ["get_prompt", { idOrHandle: "@1" }, "names no prompt"],
    ["create_prompt", { name: "triage", prompt: "Hi" }, "exists already"],
    ["create_prompt", { name: "?", prompt: "Hi" }, "has no name"],
    ["create_prompt", { handle: "../out", prompt: "Hi" }, "below the prompts folder"],
    ["create_prompt", { handle: "new", promt: "Hi" }, "did you mean prompt?"],
    ["update_prompt", { ...update, model: "b", dryRun: true }, "there is no argument dryRun"],
    ["update_prompt", { ...update, model: 4 }, "model is wrong: expected string"],
    ["update_prompt", { ...update, temperature: 3 }, "temperature"],
    ["update_prompt", { ...update, model: "b", baseVersionId: "version_old" }, "since this edit was begun"],
    ["assign_prompt_tag", { idOrHandle, tag: "prodution", versionId: "1.0.0" }, "did you mean production?"],
    ["render_prompt", { idOrHandle }, "missing input ticket"],
  ];
  for (const [tool, args, words] of cases) expect(await refusal(tool, args)).toContain(words);

  repo.writePrompt("triage", "Half done");
  expect(await refusal("update_prompt", { ...update, model: "b" })).toContain("edits that are not saved");
  expect(repo.read("prompts/triage.prompt.yaml")).toContain("Half done");
  expect(repo.refs()).toBe(before);
});

test("outside a repo it ends with the reason on stderr", async () => {
  expect(await newFolder().prompts("mcp")).toMatchObject({
    stdout: "",
    stderr: expect.stringMatching(/git repo/),
  });
});
