import { expect, test } from "vitest";
import { asPromptsError, stacksOf } from "../../src/base/errors.js";
import { openPrompts, StorageError, UsageError } from "../../src/index.js";
import { newFolder } from "../support/project.js";
import { listen, open, withHistory } from "./support.js";

test("a wrong argument is the caller's slip, whatever the method, and changes nothing", async () => {
  const repo = await withHistory();
  const { prompts } = await open(repo);
  const before = repo.refs();
  const slips = [
    () => prompts.get(),
    () => prompts.get(7),
    () => prompts.versions(),
    () => prompts.versions({ name: "triage" }),
    () => prompts.create(),
    () => prompts.create("greeter", "Greet."),
    () => prompts.create("greeter", { prompt: () => "Greet." }),
    () => prompts.create("greeter", { prompt: "Greet.", tools: [{ name: "wave", execute() {} }] }),
    () => prompts.update("triage", { metadata: { owner: Symbol("Ada") } }),
    () => prompts.update("triage", { metadata: { owners: new Set(["Ada"]) } }),
    () => prompts.update("triage", null),
    () => prompts.update("triage", { model: "m", author: "Ada" }),
    () => prompts.update("triage", { model: "m", commitMessage: 7 }),
    () => prompts.update("triage", { tags: [1] }),
    () => prompts.restore(),
    () => prompts.delete(),
    () => prompts.diff(),
    () => prompts.diff("triage", 1, 2),
    () => prompts.tags.create(),
    () => prompts.tags.rename("staging"),
    () => prompts.tags.delete(null),
    () => prompts.tags.assign("production"),
    () => prompts.tags.promote("staging"),
    () => prompts.tags.promote("production", "staging", { names: "triage" }),
    () => prompts.tags.rollback("production", "triage"),
    () => openPrompts(null),
    () => openPrompts({ url: "http://127.0.0.1:1", token: 7 }),
    () => openPrompts({ git: repo.dir, cacheDir: 7 }),
    () => openPrompts({ dir: repo.dir, majors: null }),
    () => openPrompts({ dir: repo.dir, working: "false" }),
  ];
  for (const slip of slips) await expect(slip(), String(slip)).rejects.toThrow(UsageError);
  expect(repo.refs()).toBe(before);
  await expect(prompts.versions()).rejects.toMatchObject({
    message: "versions: name must be text, not undefined",
    hint: "call it as versions(name)",
  });
});

test("a fallback that is no prompt is the caller's slip too", async () => {
  const url = await listen((_, response) => response.writeHead(503).end());
  const { prompts } = await open(newFolder(), { url });
  for (const fallback of [null, () => "Sort.", { metadata: 1n }])
    await expect(prompts.get("triage", { fallback })).rejects.toThrow(UsageError);
});

test("a loader that throws is not our bug", async () => {
  const installed = () => {
    throw new TypeError("fetch failed");
  };
  await expect(openPrompts({ installed })).rejects.toThrow(StorageError);
});

test("a bug says that it is one and keeps its stack, while a full disk stays the disk's fault", () => {
  const bug = new TypeError("Cannot read properties of undefined");
  const error = asPromptsError(bug);
  expect(error).toMatchObject({
    code: "internal",
    message: "this is a bug in git-prompts: TypeError: Cannot read properties of undefined",
    cause: bug,
  });
  expect(stacksOf(error)).toContain(`caused by ${bug.stack}`);
  const full = Object.assign(new Error("no space left"), { code: "ENOSPC", syscall: "write" });
  expect(asPromptsError(full).code).toBe("storage");
});

test("PROMPTS_DEBUG makes a command print the stack", async () => {
  const folder = newFolder();
  expect((await folder.prompts("list")).stderr).not.toContain(" at ");
  expect((await folder.with({ PROMPTS_DEBUG: "1" }).prompts("list")).stderr).toMatch(/ at (\w+\.)?openGit /);
});
