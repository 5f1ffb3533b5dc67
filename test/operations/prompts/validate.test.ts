import { expect, test } from "vitest";
import { newFolder, newRepo, promptText } from "../../support/project.js";

test("every broken file is named in one run, and a name checks that prompt alone", async () => {
  const repo = newRepo();
  repo.writePrompt("sound", "Hi");
  repo.writePrompt("hot", "Hi", "modelParameters: { temperature: 3 }");
  repo.writePrompt("unclosed", "{% if a %}");

  const { exit, stderr } = await repo.prompts("validate");
  expect(exit).toBe(4);
  expect(stderr).toContain("prompts/hot.prompt.yaml:1");
  expect(stderr).toContain("prompts/unclosed.prompt.yaml:4");
  expect(await repo.ok("validate", "sound")).toBe("1 file is valid.\n");
  expect((await repo.prompts("validate", "hot")).exit).toBe(4);
});

test("a file is checked outside any repo, and --strict makes its warning an error", async () => {
  const folder = newFolder();
  folder.write("draft.prompt.yaml", promptText("Hi", "descriptoin: A slip"));

  expect(await folder.prompts("validate", "draft.prompt.yaml")).toEqual({
    exit: 0,
    stdout: "1 file is valid, with 1 warning.\n",
    stderr: expect.stringMatching(/^warning: .*descriptoin/),
  });
  expect((await folder.prompts("validate", "draft.prompt.yaml", "--strict")).exit).toBe(4);
});
