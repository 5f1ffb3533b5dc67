import { expect, test } from "vitest";
import { parse } from "yaml";
import { newRepo } from "../../support/project.js";

const FULL = `
description: Sorts a ticket
model: openai/gpt-4o-mini
modelParameters: { temperature: 0, max_tokens: 50, seed: 7 }
messages:
  - { role: system, content: 'Answer as {{"queue": "…"}} for {{hc:team:string}}. {% raw %}{% if %}{% endraw %}' }
  - { role: user, content: "{{ ticket }}" }
responseFormat: { type: json_schema, json_schema: { name: queue, schema: { type: object } } }
demonstrations: { columns: [input, output], rows: [{ input: Refund, output: billing }] }
`;
const VALUES = ["--var", "team=Shop", "--var", "ticket=Late"];

async function savedRepo() {
  const repo = newRepo();
  await repo.save("triage", "Sort {{ ticket }}.");
  repo.write("prompts/triage.prompt.yaml", FULL);
  await repo.ok("save", "-m", "Everything", "--tag", "production");
  return repo;
}

test.each([
  ["langwatch", "triage.json", ["description", "modelParameters.seed"]],
  ["helicone", "triage.json", ["description", "demonstrations"]],
  ["langfuse", "triage.json", ["description", "demonstrations"]],
  ["github", "triage.prompt.yml", ["demonstrations", "modelParameters.seed"]],
])("a round trip through %s keeps all that it does not name as lost", async (to, file, lost) => {
  const [repo, other] = [await savedRepo(), newRepo()];
  const told = await repo.json("export", "triage:production", "--to", to);
  expect([told.lost.map(({ field }: { field: string }) => field), told.untranslatable]).toEqual([lost, []]);

  other.write(file, await repo.ok("export", "triage:production", "--to", to));
  await other.ok("import", file);
  const expected = await repo.json("render", "triage", ...VALUES);
  if (lost.includes("modelParameters.seed")) delete expected.seed;
  expect(await other.json("render", "triage", ...VALUES)).toEqual(expected);
});

test.each(["langwatch", "helicone", "langfuse"])("--all carries the history through %s", async (to) => {
  const [repo, other] = [await savedRepo(), newRepo()];
  other.write("all.json", await repo.ok("export", "triage", "--all", "--to", to));
  await other.ok("import", "all.json");
  const history = async (project: typeof repo) =>
    (await project.json("log", "triage")).map(
      ({ digest, id, commit, ...kept }: Record<string, unknown>) => kept,
    );
  expect(await history(other)).toEqual(await history(repo));
});

test("GitHub gets its own spellings", async () => {
  const file = parse(await (await savedRepo()).ok("export", "triage", "--to", "github"));
  expect(file).toMatchObject({ modelParameters: { maxTokens: 50 }, responseFormat: "json_schema" });
  expect(JSON.parse(file.jsonSchema)).toEqual({ name: "queue", schema: { type: "object" } });
  expect(file.messages.at(-1).content).toBe("{{ticket}}");
});

test("what a client would render wrongly is a warning, and with --strict an error", async () => {
  const repo = newRepo();
  await repo.save("loud", "{{ name | upcase }}");
  const warning = expect.stringContaining("the Helicone client cannot render {{ name | upcase }}");
  expect(await repo.prompts("export", "loud", "--to", "helicone")).toMatchObject({
    exit: 0,
    stderr: warning,
  });
  expect(await repo.prompts("export", "loud", "--to", "helicone", "--strict")).toMatchObject({
    exit: 4,
    stdout: "",
    stderr: warning,
  });
  expect(await repo.prompts("export", "loud", "--to", "langwatch", "--strict")).toMatchObject({
    exit: 0,
    stderr: "",
  });
});

test("a candidate does not take its tag along, and that is told", async () => {
  const repo = newRepo();
  await repo.save("triage", "One.");
  await repo.ok("tag", "assign", "production");
  await repo.save("triage", "Two.");
  await repo.ok("tag", "assign", "production", "1.0.1", "--weight", "10");
  expect(await repo.json("export", "triage", "--all", "--to", "langfuse")).toMatchObject({
    content: [{ labels: ["production"] }, { labels: ["latest"] }],
    lost: [{ field: "tags", version: "1.0.1" }],
  });
});
