import { expect, test } from "vitest";
import { ConflictError, InvalidError, NotFoundError, UsageError } from "../../src/index.js";
import { newRepo } from "../support/project.js";
import { open, withHistory } from "./support.js";

test("a prompt's life from code, with each write seen by the next read", async () => {
  const repo = newRepo();
  const { prompts, versionOf } = await open(repo);
  const created = await prompts.create("greet", {
    prompt: "Greet {{ name }}.",
    model: "openai/gpt-4o",
    tags: ["staging"],
  });
  expect(created).toMatchObject({ version: "1.0.0", tags: ["staging"], inputs: [{ identifier: "name" }] });
  expect(await versionOf("greet")).toBe("1.0.0");

  const author = { name: "Bot", email: "bot@example.com" };
  await prompts.update("greet", { temperature: 0, commitMessage: "Cool down", author });
  expect(await prompts.get("greet")).toMatchObject({ version: "1.1.0", message: "Cool down", author });
  expect(await prompts.diff("greet", "staging", "latest")).toEqual(
    await repo.json("diff", "greet", "1.0.0", "1.1.0"),
  );

  await prompts.restore("greet@1.0.0");
  expect(await prompts.get("greet")).toMatchObject({ version: "1.2.0", digest: created.digest });
  expect(await prompts.versions("greet")).toEqual(await repo.json("log", "greet"));

  await prompts.delete("greet");
  await expect(prompts.get("greet")).rejects.toThrow(NotFoundError);
  expect(repo.git("status", "--short")).toBe("");
  repo.expectSound();
});

test("an update keeps comments and layout, and never overwrites unsaved edits", async () => {
  const repo = newRepo();
  const file = "prompts/greet.prompt.yaml";
  const text = "# Owned by support\nmodel: openai/gpt-4o   # cheap enough\n\nprompt: 'Hello.'\n";
  repo.write(file, text);
  await repo.ok("save", "-m", "Start");
  const { prompts } = await open(repo);
  await prompts.update("greet", { model: "openai/gpt-5" });
  expect(repo.read(file)).toBe(text.replace("gpt-4o", "gpt-5"));

  const edited = repo.read(file).replace("Hello", "Hi");
  repo.write(file, edited);
  await expect(prompts.update("greet", { temperature: 1 })).rejects.toThrow(ConflictError);
  await expect(prompts.restore("greet@1.0.0")).rejects.toThrow(ConflictError);
  await expect(prompts.delete("greet")).rejects.toThrow(ConflictError);
  expect(repo.read(file)).toBe(edited);
  expect(await prompts.diff("greet")).toMatchObject({ from: "1.1.0", to: "working", bump: "patch" });
});

test("a write that makes no sense is refused, and changes nothing", async () => {
  const repo = await withHistory();
  const { prompts } = await open(repo);
  const [refs, old] = [repo.refs(), await prompts.get("triage@1.0.0")];
  const refusals = [
    [() => prompts.update("triage", { commitMessage: "Nothing" }), UsageError],
    [
      () => prompts.update("triage", { prompt: "A", messages: [{ role: "system", content: "B" }] }),
      InvalidError,
    ],
    [() => prompts.update("triage", { temperature: 3 }), InvalidError],
    [() => prompts.update("triage", { tags: "staging" }), UsageError],
    [() => prompts.update("triage", { temperature: 1, bump: "huge" }), UsageError],
    [() => prompts.update("triage", { temperature: 1, ifNewest: old.id }), ConflictError],
    [() => prompts.update("absent", { temperature: 1 }), NotFoundError],
    [() => prompts.create("triage", { prompt: "Again." }), ConflictError],
    [() => prompts.create("../outside", { prompt: "Hi." }), UsageError],
    [() => prompts.tags.assign("staging", []), UsageError],
    [() => prompts.tags.assign("staging", "1.0.0"), NotFoundError],
    [() => prompts.tags.create("latest"), UsageError],
  ];
  for (const [write, error] of refusals) await expect(write(), String(write)).rejects.toThrow(error);
  expect(await prompts.tags.promote("production", "staging", { names: [] })).toEqual([]);
  expect([repo.refs(), repo.git("status", "--short")]).toEqual([refs, ""]);
});

test("tags are made, moved, promoted, rolled back, renamed and deleted", async () => {
  const repo = await withHistory();
  const { prompts, versionOf } = await open(repo);
  await prompts.tags.create("canary");
  expect(await prompts.update("triage", { tags: ["canary"] })).toMatchObject({
    version: "2.0.0",
    tags: ["canary"],
  });

  const [move] = await prompts.tags.promote("canary", "production");
  expect(move).toMatchObject({ from: { version: "1.0.0" }, breaking: [{ kind: "added" }] });
  expect(await versionOf("triage:production")).toBe("2.0.0");
  await prompts.tags.rollback("production");
  expect(await versionOf("triage:production")).toBe("1.0.0");

  await prompts.tags.rename("canary", "beta");
  expect(await versionOf("triage:beta")).toBe("2.0.0");
  expect(await prompts.tags.list()).toEqual(await repo.json("tag", "list"));
  await prompts.tags.delete("beta");
  await expect(prompts.get("triage:beta")).rejects.toThrow(NotFoundError);
});

test("off the release branch a write needs `release`", async () => {
  const repo = await withHistory();
  repo.write("prompts.config.yaml", "releaseBranch: main\n");
  repo.git("switch", "-c", "idea");
  const { prompts } = await open(repo);
  await expect(prompts.update("triage", { temperature: 1 })).rejects.toThrow(ConflictError);
  await expect(prompts.delete("triage")).rejects.toThrow(ConflictError);
  expect(await prompts.update("triage", { temperature: 1, release: true })).toMatchObject({
    version: "2.1.0",
  });
});

test("writes made together each get a version", async () => {
  const repo = await withHistory();
  const { prompts } = await open(repo);
  const saved = await Promise.all([1, 2, 3, 4].map((maxTokens) => prompts.update("triage", { maxTokens })));
  expect(saved.map(({ version }) => version).sort()).toEqual(["2.1.0", "2.2.0", "2.3.0", "2.4.0"]);
  repo.expectSound();
});
