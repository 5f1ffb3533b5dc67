import { expect, test } from "vitest";
import { parse } from "yaml";
import { OPENAI_KEY, type Script, startModel } from "../../support/model-server.js";
import { newRepo } from "../../support/project.js";
import { button, expectAccessible, field, link, open, shows, useBrowser } from "../support.js";

useBrowser();

const SUITE = "prompts/triage.eval.yaml";

async function editorOf(text: string, script: Script, { suite = "", env = {} } = {}) {
  const model = await startModel(script);
  const repo = newRepo({ ...model.env, PROMPTS_MODEL_RETRIES: "0", ...env });
  repo.write("prompts/triage.prompt.yaml", `model: openai/gpt-4o\n${text}`);
  if (suite) repo.write(SUITE, suite);
  await repo.ok("save", "-m", "First draft", "--tag", "production");
  const page = await open(repo, "/prompts/triage/edit");
  const answerOf = (label: string) => page.getByRole("region", { name: `Answer of ${label}` });
  return { model, repo, page, answerOf };
}

const SORT = 'messages:\n  - { role: user, content: "Sort {{ ticket }}" }\n';

test("a draft streams beside production on a case's values, chats on, and becomes a case", async () => {
  const { model, repo, page, answerOf } = await editorOf(
    SORT,
    ({ last }) => (last === "Wait" ? { text: "One moment", fault: "stall" } : `<b>${last}</b>`),
    {
      suite:
        "testData:\n  - { ticket: a bill, expected: x }\n  - { _name: late, Ticket: a parcel, expected: y }\n",
    },
  );
  const [draft, production] = [answerOf("Draft"), answerOf("production 1.0.0")];
  await field(page, "Text of message 1").press("End");
  await page.keyboard.type(" now");
  await field(page, "Values from").selectOption({ label: "late · a parcel" });
  await button(page, "Run").click();
  await shows(draft, /<b>Sort a parcel now<\/b> 10 in, 5 out · \$0\.000075 · [\d.]+ m?s/);
  await shows(production, "<b>Sort a parcel</b> 10 in");
  await expectAccessible(page);
  expect(await page.content()).not.toContain(OPENAI_KEY);

  await button(draft, "Keep as a case").click();
  await shows(draft, /case 2 has these values already/i);

  // Someone else changes that case, and adds one.
  repo.write(SUITE, `${repo.read(SUITE).replace("a parcel", "a box")}  - { ticket: theirs, expected: z }\n`);
  repo.commitAll("Add a case");
  await button(draft, "Keep as a case").click();
  await link(draft, "Kept as case 4").waitFor();
  expect(parse(repo.git("show", `HEAD:${SUITE}`)).testData.slice(2)).toEqual([
    { ticket: "theirs", expected: "z" },
    { ticket: "a parcel", expected: "<b>Sort a parcel now</b>" },
  ]);
  expect(await repo.resolve("triage")).toBe("1.0.0");

  await field(page, "Your message").fill("Wait");
  await page.keyboard.press("Enter");
  for (const side of [draft, production]) await shows(side, /You Wait One moment$/);
  expect(model.requests.slice(2).map(({ text }) => text)).toContain(
    "Sort a parcel now\n<b>Sort a parcel now</b>\nWait",
  );
  await button(page, "Stop").click();
  await shows(draft, "One moment Stopped");
});

test("lists and history have fields of their own, and a tool's result goes back to the model", async () => {
  const text = `messages:
  - { role: system, content: "Queues: {{ queues | join: '+' }}" }
  - placeholder: history
inputs: [{ identifier: queues, type: "list[str]" }]
outputs: [{ identifier: queue, type: str }, { identifier: urgent, type: bool }]
tools: [{ type: function, function: { name: find_order, parameters: { type: object } } }]
`;
  const { model, page, answerOf } = await editorOf(text, ({ body }) =>
    JSON.stringify(body.messages).includes("lost")
      ? '{"queue":"shipping","urgent":true}'
      : { toolCalls: [{ name: "find_order", arguments: { id: 7 } }] },
  );
  for (const [at, queue] of ["billing", "shipping"].entries()) {
    await button(page, "Add an item").click();
    await field(page, `item ${at + 1} of queues`).fill(queue);
  }
  await button(page, "Add a turn").click();
  await field(page, "turn 1 of history").fill("Where is\norder 7?");
  await field(page, "Run beside").selectOption("another model");
  await field(page, "Other model").fill("anthropic/claude-haiku-4-5");
  await page.reload();
  await button(page, "Run").click();

  for (const side of [answerOf("Draft"), answerOf("anthropic/claude-haiku-4-5")]) {
    await shows(side, "Calls find_order id 7");
    await field(side, "Result of find_order").fill("lost");
    await button(side, "Send the result").click();
    await shows(side, "Result lost queue shipping urgent true");
  }
  await expectAccessible(page);
  expect(model.requests.at(-2)?.body.messages).toMatchObject([
    { content: "Queues: billing+shipping" },
    { role: "user", content: "Where is\norder 7?" },
    { role: "assistant", tool_calls: [{ function: { name: "find_order", arguments: '{"id":7}' } }] },
    { role: "tool", content: "lost" },
  ]);
  expect(model.requests.at(-1)?.protocol).toBe("anthropic");
});

test("with no key it says which variable to set", async () => {
  const { model, page, answerOf } = await editorOf(SORT, "OK", { env: { OPENAI_API_KEY: "" } });
  await button(page, "Run").click();
  await shows(answerOf("Draft"), "needs OPENAI_API_KEY, which is not set");
  expect(model.requests).toEqual([]);
});

test("a save's description and a message to the model are kept apart, also over a reload", async () => {
  const { page, model, answerOf } = await editorOf("prompt: Be kind.\n", () => "Hello");
  await field(page, "Your message").fill("Who are you?");
  await field(page, "Describe the change").fill("Kinder");
  await page.reload();
  await button(page, "Run").click();
  await shows(answerOf("Draft"), "Hello");
  expect(model.requests[0]?.text).toBe("Be kind.\nWho are you?");
  await page.reload();
  expect(await field(page, "Describe the change").inputValue()).toBe("Kinder");
});

test.each([
  // The page asks for this once before it shows the editor.
  ["the version beside the draft", /\/ui\/api\/prompts\/triage$/, 1],
  ["the cases' values", /\/triage\/cases/, 0],
])("Run waits until %s can be known", async (_, address, earlier) => {
  const suite = "testData:\n  - { ticket: a bill, expected: x }\n";
  const { page, answerOf } = await editorOf(SORT, ({ last }) => last, { suite });
  await button(page, "Run").waitFor();
  let letThrough: () => void;
  const isLet = new Promise<void>((resolve) => (letThrough = resolve));
  let asked = 0;
  await page.route(address, async (route) => {
    if (asked++ >= earlier) await isLet;
    await route.continue();
  });
  await page.reload();
  await button(page, "Run").waitFor();
  // For the other answers to come, so that only this one holds the button.
  await page.waitForTimeout(1000);
  expect(await button(page, "Run").isDisabled()).toBe(true);

  letThrough();
  await button(page, "Run").click();
  for (const side of ["Draft", "production 1.0.0"]) await shows(answerOf(side), "Sort a bill");
});
