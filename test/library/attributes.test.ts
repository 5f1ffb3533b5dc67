import { expect, test } from "vitest";
import { unsaved } from "../../src/library/fallback.js";
import { promptFrom } from "../../src/library/prompt.js";
import { newRepo } from "../support/project.js";
import { open, withHistory } from "./support.js";

test("a prompt's attributes name its version as each tool links it", async () => {
  const prompt = await (await open(await withHistory())).prompts.get("triage@1.X.X");
  const standard = { "gen_ai.prompt.name": "triage", "gen_ai.prompt.version": "1.0.1" };

  expect(prompt.attributes()).toEqual(standard);
  expect(prompt.attributes(undefined)).toEqual(standard);
  expect(prompt.attributes("langfuse", "langwatch")).toEqual({
    ...standard,
    "langfuse.observation.prompt.name": "triage",
    "langfuse.observation.prompt.version": 2,
    "langwatch.prompt.id": prompt.promptId,
    "langwatch.prompt.handle": "triage",
    "langwatch.prompt.version.id": prompt.id,
    "langwatch.prompt.version.number": 2,
  });
  expect(() => prompt.attributes("datadog")).toThrow('there are no attributes for "datadog"');
});

test("Helicone's are headers, whatever the prompt is called", async () => {
  const prompt = await (await open(newRepo())).prompts.create("支援/triage", { prompt: "Sort." });
  expect(Object.fromEntries(new Headers(prompt.attributes("helicone")))).toEqual({
    "helicone-prompt-id": "%E6%94%AF%E6%8F%B4/triage",
    "helicone-prompt-version": "1.0.0",
  });
});

test("a saved version counts for itself, also where working files are read", async () => {
  const repo = await withHistory();
  const { prompts } = await open(repo, { dir: repo.dir, working: true });
  for (const reference of ["triage", "triage@1.0.1"]) {
    const { version, number, attributes } = await prompts.get(reference);
    expect(attributes("langfuse"), reference).toMatchObject({
      "gen_ai.prompt.version": version,
      "langfuse.observation.prompt.version": number,
    });
  }
});

test.each([
  ["fallback", {}, true],
  ["working", { isWorking: true, version: "1.0.1", number: 2 }, false],
])("a %s text counts for no saved version", (kind, fields, isFallback) => {
  const prompt = promptFrom({ ...unsaved("triage", '"Sort."'), ...fields }, () => {}, isFallback);
  expect(prompt.attributes("langfuse")).toEqual({
    "gen_ai.prompt.name": "triage",
    "gen_ai.prompt.version": kind,
  });
});
