import { expect, test } from "vitest";
import { promptText } from "../../support/project.js";
import { KEY, served, versionsOf } from "./support.js";

const messages = [{ role: "user", content: "Theirs" }];

test.each([
  ["PUT /api/prompts/triage", { messages, tags: ["production"] }],
  [
    "POST /v1/prompt-2025/update",
    { promptId: "triage", promptBody: { messages }, environment: "production" },
  ],
  ["POST /api/public/v2/prompts", { name: "triage", prompt: messages, labels: ["production"] }],
])("%s loses no edit, and takes no protected tag across a major", async (line, body) => {
  const { repo, server } = await served({ triage: promptText("One {{ ticket }}") });
  const { id: stale } = await repo.json("get", "triage");
  await repo.save("triage", "Two {{ ticket }}");
  const write = (headers = {}) => server.call(line, { body, headers: { "x-auth-token": KEY, ...headers } });
  const refusal = (words: string) => ({ status: 409, text: expect.stringContaining(words) });

  expect(await write({ "if-match": stale })).toMatchObject(refusal("has gone on to 1.0.1"));

  repo.writePrompt("triage", "Not saved");
  expect(await write()).toMatchObject(refusal("has edits that are not saved"));
  expect(repo.read("prompts/triage.prompt.yaml")).toBe(promptText("Not saved"));

  repo.git("checkout", "prompts");
  repo.write("prompts.config.yaml", "protectedTags: [production]\n");
  expect(await write()).toMatchObject(refusal("protected"));
  expect([await versionsOf(repo, "triage"), repo.git("status", "--porcelain", "prompts")]).toEqual([
    ["1.0.1", "1.0.0"],
    "",
  ]);
});
