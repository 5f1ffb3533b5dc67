import { expect, test } from "vitest";
import { newRepo, promptText } from "../../support/project.js";

const CLAUDE = "model: anthropic/claude-sonnet-4-5\nmax_tokens: 100";
const BREAKS =
  "from openai to anthropic, which breaks callers that send it to openai (toOpenAI or toResponses)";

/** triage 1.0.0 on OpenAI, and a file that moves it to Anthropic. */
async function movingToAnthropic(config = "") {
  const repo = newRepo();
  repo.write("prompts.config.yaml", config);
  await repo.save("triage", "Sort {{ ticket }}.");
  repo.writePrompt("triage", "Sort {{ ticket }}.", CLAUDE);
  return repo;
}

test("another provider is a minor, and check, diff and save say which callers it breaks", async () => {
  const repo = await movingToAnthropic();
  const warned = {
    exit: 0,
    stderr: expect.stringMatching(/^warning: .*from openai to anthropic, which breaks/m),
  };
  expect(await repo.prompts("check")).toMatchObject(warned);
  expect((await repo.prompts("check", "--strict")).exit).toBe(1);
  const diff = await repo.ok("diff", "triage", "--markdown");
  expect(diff).toContain("from openai to anthropic");
  expect(diff).not.toContain("nothing breaks");

  expect(await repo.prompts("save", "-m", "Try Claude")).toMatchObject(warned);
  expect(await repo.resolve("triage")).toBe("1.1.0");
  await repo.ok("check", "--strict");
});

test("as a major it reaches no pinned caller, and passes --strict", async () => {
  const repo = await movingToAnthropic();
  await repo.ok("save", "--strict", "--bump", "major", "-m", "Try Claude");
  expect(await repo.resolve("triage")).toBe("2.0.0");
});

test("between listed providers it is a note, and passes --strict", async () => {
  const repo = await movingToAnthropic("providers: [openai, anthropic]\n");
  expect(await repo.prompts("save", "--strict", "-m", "Try Claude")).toMatchObject({
    exit: 0,
    stderr: expect.stringContaining(BREAKS),
  });
});

test("a provider that the config does not list makes the file invalid", async () => {
  const repo = await movingToAnthropic("providers: [openai]\n");
  const stderr = expect.stringMatching(
    /triage.prompt.yaml:1:\d+: .*can call only openai\nhint: .*`providers`/,
  );
  for (const command of [["save", "-m", "Try"], ["validate"], ["validate", "prompts/triage.prompt.yaml"]])
    expect(await repo.prompts(...command), command.join(" ")).toMatchObject({ exit: 4, stderr });
  expect(await repo.prompts("check")).toMatchObject({ exit: 1, stderr });
  expect(await repo.resolve("triage")).toBe("1.0.0");
});

test("an import does not go round the list", async () => {
  const repo = newRepo();
  repo.write("prompts.config.yaml", "providers: [openai]\n");
  repo.write("triage.prompt.yaml", promptText("Sort {{ ticket }}.", CLAUDE));
  expect(await repo.prompts("import", "triage.prompt.yaml")).toMatchObject({
    exit: 4,
    stderr: expect.stringContaining("can call only openai"),
  });
  expect(await repo.json("list")).toEqual([]);
});

test("a version from before the list is a note until its file is edited", async () => {
  const repo = await movingToAnthropic();
  await repo.ok("save", "-m", "Try Claude");
  repo.write("prompts.config.yaml", "providers: [openai]\n");
  const path = "prompts/triage.prompt.yaml";
  repo.write(path, `# A comment is no edit\n${repo.read(path)}`);
  const noted = { exit: 0, stderr: expect.stringMatching(/^note: .*can call only openai/m) };
  expect(await repo.prompts("validate", "--strict")).toMatchObject(noted);
  expect(await repo.prompts("check", "--strict")).toMatchObject(noted);

  repo.writePrompt("triage", "Rank {{ ticket }}.", CLAUDE);
  expect((await repo.prompts("validate")).exit).toBe(4);
});

test("it stays a note through a rename on a branch, but a copy is a new prompt", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort {{ ticket }}.", CLAUDE);
  repo.write("prompts.config.yaml", "providers: [openai]\nreleaseBranch: main\n");
  repo.commitAll("List the providers");
  repo.writePrompt("copy", "Sort {{ ticket }}.", CLAUDE);
  expect((await repo.prompts("validate", "copy")).exit).toBe(4);
  repo.git("clean", "--force", "prompts");

  repo.git("switch", "--create", "rename");
  await repo.ok("mv", "triage", "sorter");
  await repo.ok("validate", "--strict");
  await repo.ok("check", "--strict");
});

test("a saved file excuses neither a fault that it lacks, nor a warning of the first release", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort.", "descriptoin: A slip\ninputs: [{ identifier: a }]");
  expect((await repo.prompts("validate", "--strict")).exit).toBe(4);

  repo.writePrompt("triage", "Sort.", "descriptoin: A slip\ninputs: [{ identifier: a }, { identifier: a }]");
  expect(await repo.prompts("validate")).toMatchObject({
    exit: 4,
    stderr: expect.stringContaining("duplicate"),
  });
});
