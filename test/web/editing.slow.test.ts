import type { Locator, Page } from "playwright-core";
import { expect, test } from "vitest";
import { cloneOf, newRemote, newRepo } from "../support/project.js";
import {
  button,
  confirm,
  expectAccessible,
  field,
  isInView,
  link,
  open,
  shows,
  useBrowser,
} from "./support.js";

useBrowser();

const PATH = "prompts/triage.prompt.yaml";
const TEXT = `# Owned by support
model: openai/gpt-4o-mini
modelParameters:
  temperature: 0.2 # keep it steady
  maxTokens: 20
messages:
  - role: system
    content: You sort tickets.
  - role: user
    content: "{{ ticket }}"
`;

async function editing(repo = newRepo(), text = TEXT) {
  repo.write(PATH, text);
  await repo.ok("save", "-m", "Start");
  const page = await open(repo, "/prompts/triage/edit");
  return { repo, page, outcome: page.getByRole("region", { name: "Saving" }) };
}

async function textIn(area: Locator) {
  return (await area.locator(".cm-line").allTextContents()).join("\n");
}

async function save(page: Page, label: string, message = "Edit it") {
  await field(page, "Describe the change").fill(message);
  await button(page, label).click();
  await page.waitForURL(/history/);
}

test("the form tells the next version as one types, and saves only what changed", async () => {
  const { repo, page, outcome } = await editing();
  await field(page, "temperature").clear();
  await field(page, "temperature").pressSequentially("0.05");
  await shows(outcome, /1\.1\.0 minor .*temperature: 0\.2 → 0\.05/);

  await field(page, "Text of message 1").press("End");
  await page.keyboard.type(" Use {{ language }}.");
  await shows(outcome, /2\.0\.0 major .*callers must now pass language/);
  await field(page, "Sample value for language").fill("Dutch");
  await shows(page.getByRole("region", { name: "Filled-in messages" }), "Use Dutch. user <ticket>");

  await save(page, "Save 2.0.0", "Name the language");
  expect(repo.read(PATH)).toBe(
    TEXT.replace("0.2", "0.05").replace("tickets.", "tickets. Use {{ language }}."),
  );
  expect(await repo.json("get", "triage")).toMatchObject({ version: "2.0.0", message: "Name the language" });
  expect(repo.git("status", "--porcelain")).toBe("");
  await link(page, "Edit").click();
  await shows(outcome, "No changes yet You are editing 2.0.0");
});

test("an error shows at its field, blocks saving, and leaves no trace once taken back", async () => {
  const { page, outcome } = await editing();
  await field(page, "Describe the change").fill("Try");
  await field(page, "temperature").fill("7");
  await field(page, "Text of message 2").fill("{% if ticket %}");

  await shows(outcome, "2 errors to fix");
  const describing = async (label: string) =>
    page.locator(`[id="${await field(page, label).getAttribute("aria-describedby")}"]`);
  await shows(await describing("temperature"), "from 0 to 2");
  await shows(await describing("Text of message 2"), "{% if %} is never closed");
  expect(await button(page, "Save").isDisabled()).toBe(true);
  await expectAccessible(page);

  await field(page, "temperature").fill("0.2");
  await field(page, "Text of message 2").fill("{{ ticket }}");
  await shows(outcome, "No changes yet");
});

test("the form and the YAML are two views of one text, with its comments and line ends", async () => {
  const { repo, page, outcome } = await editing(newRepo(), TEXT.replaceAll("\n", "\r\n"));
  await field(page, "Model").fill("openai/gpt-4o");
  await button(page, "YAML").click();
  const edited = TEXT.replace("-mini", "");
  expect(await textIn(field(page, "YAML"))).toBe(edited);

  await field(page, "YAML").fill(edited.replace("role: user", "role: usr"));
  await shows(outcome, "Line 9:");
  expect(await button(page, "Form").isDisabled()).toBe(true);

  await field(page, "YAML").fill(edited.replace("20", "50 # room to answer"));
  await button(page, "Form").click();
  expect(await field(page, "max_tokens").inputValue()).toBe("50");
  await save(page, "Save 1.1.0");
  expect(repo.read(PATH)).toBe(edited.replace("20", "50 # room to answer").replaceAll("\n", "\r\n"));
});

test("a prompt is created with messages, parameters, inputs and outputs", async () => {
  const repo = newRepo();
  const page = await open(repo);
  await link(page, "New prompt").click();
  await field(page, "Name").fill("support@reply");
  await shows(page.getByRole("main"), "cannot be a prompt's name");
  await field(page, "Name").fill("support/reply");

  await button(page, "Add a placeholder for earlier messages").click();
  await button(page, "Move message 3 up").click();
  await button(page, "Add a message").click();
  await field(page, "Text of message 4").fill("In {{ words }} words:");
  await button(page, "Remove message 1").click();
  await field(page, "Type of input words").selectOption("int");
  await field(page, "Default of words").pressSequentially("50");
  for (const [label, name] of Object.entries({ "New parameter": "seed", "New output": "reply" })) {
    await field(page, label).fill(name);
    await page.keyboard.press("Enter");
  }
  await field(page, "seed").fill("7");
  await field(page, "Description of output reply").pressSequentially("What to send");
  await field(page, "Describe the change").fill("Begin");
  await button(page, "Save 1.0.0").click();
  await confirm(page, "Save without a model");

  expect((await repo.json("get", "support/reply@1.0.0")).prompt).toEqual({
    modelParameters: { seed: 7 },
    messages: [
      { placeholder: "history" },
      { role: "user", content: "{{ question }}" },
      { role: "assistant", content: "In {{ words }} words:" },
    ],
    inputs: [
      { identifier: "history", type: "chat_messages", optional: true },
      { identifier: "question", type: "str" },
      { identifier: "words", type: "int", optional: true, default: 50 },
    ],
    outputs: [{ identifier: "reply", type: "str", description: "What to send" }],
  });
});

test("a new prompt's name is checked as it is typed, and decides its first version", async () => {
  const { repo, page, outcome } = await editing();
  await repo.save("reply", "Answer it.");
  await repo.ok("delete", "reply", "--yes");
  await page.goto("/new");
  await field(page, "Describe the change").fill("Start again");
  await field(page, "Name").fill("triage");
  await shows(page.getByRole("main"), `${PATH} exists already`);
  expect(await button(page, "Save").isDisabled()).toBe(true);

  await field(page, "Name").fill("reply");
  await page.reload();
  await shows(outcome, "It will be 2.0.0");
  expect(repo.has("prompts/reply.prompt.yaml")).toBe(false);
  await field(page, "Model").fill("openai/gpt-4o");
  await save(page, "Save 2.0.0");
  expect(await repo.resolve("reply")).toBe("2.0.0");
});

test("a draft outlives a change of view and a reload, until it is discarded", async () => {
  const { page } = await editing();
  await field(page, "Model").fill("openai/gpt-4o");
  await link(page, "Deploy").click();
  await page.goBack();
  await page.reload();
  expect(await field(page, "Model").inputValue()).toBe("openai/gpt-4o");

  await button(page, "Discard").click();
  await confirm(page, "Discard");
  expect(await field(page, "Model").inputValue()).toBe("openai/gpt-4o-mini");
});

test("when someone else saves meanwhile, the draft is kept and both changes can be", async () => {
  const { repo, page, outcome } = await editing();
  await field(page, "Text of message 1").fill("You sort every ticket.");
  await field(page, "Describe the change").fill("Mine");
  repo.write(PATH, TEXT.replace("-mini", ""));
  await repo.ok("save", "-m", "Use the larger model");

  await shows(
    page.getByRole("alert"),
    /Dev saved 1\.1\.0 while you were editing.*gpt-4o-mini openai\/gpt-4o/,
  );
  expect(await textIn(field(page, "Text of message 1"))).toBe("You sort every ticket.");
  await shows(outcome, "First settle the other change");
  expect(await button(page, "Save 1.0.1").isDisabled()).toBe(true);
  await expectAccessible(page);

  await button(page, "Keep both changes").click();
  await save(page, "Save 1.1.1");
  expect(repo.read(PATH)).toBe(TEXT.replace("-mini", "").replace("tickets.", "every ticket."));
});

test("a save that loses the race is refused by the server, and overwrites only when told to", async () => {
  const { repo, page } = await editing();
  await field(page, "Text of message 1").fill("Mine.");
  await page.route("**/fingerprint", () => {});
  repo.write(PATH, TEXT.replace("You sort tickets.", "Theirs."));
  await repo.ok("save", "-m", "Theirs");

  await field(page, "Describe the change").fill("Mine");
  await button(page, "Save 1.0.1").click();
  await shows(page.getByRole("alert", { name: "Saved meanwhile" }), "You both changed 1 place");
  expect(await button(page, "Keep both changes").isDisabled()).toBe(true);
  expect(repo.read(PATH)).toContain("Theirs.");

  await button(page, "Keep only mine").click();
  await save(page, "Save 1.0.2");
  expect(repo.read(PATH)).toContain("Mine.");
});

test("an untouched editor follows a save made elsewhere", async () => {
  const { repo, page, outcome } = await editing();
  await shows(outcome, "You are editing 1.0.0");
  repo.write(PATH, TEXT.replace("0.2", "0.9"));
  await repo.ok("save", "-m", "Warmer");

  await shows(outcome, "You are editing 1.1.0");
  expect(await field(page, "temperature").inputValue()).toBe("0.9");
});

test("a save never overwrites edits that are only in the file", async () => {
  const { repo, page, outcome } = await editing();
  await field(page, "Model").fill("openai/gpt-4o");
  repo.write(PATH, TEXT.replace("0.2", "0.9"));
  await shows(page.getByRole("main"), "The edits in the file are not shown here");
  await field(page, "Describe the change").fill("Mine");
  await button(page, "Save 1.1.0").click();

  await shows(outcome, `${PATH} has edits that are not saved`);
  expect(repo.read(PATH)).toBe(TEXT.replace("0.2", "0.9"));
  expect(await field(page, "Model").inputValue()).toBe("openai/gpt-4o");
});

test("off the release branch the page says so, and each save is a commit on top of the last", async () => {
  const { repo, page } = await editing(cloneOf(newRemote()));
  repo.git("switch", "-c", "idea");
  await shows(page.getByRole("main"), "idea is not the release branch");

  await field(page, "temperature").fill("0.9");
  await save(page, "Commit");
  await shows(page.getByRole("main"), "would become 1.1.0");
  await link(page, "Edit").click();
  await field(page, "max_tokens").fill("50");
  await save(page, "Commit");

  expect(repo.git("show", `idea:${PATH}`)).toBe(TEXT.replace("0.2", "0.9").replace("20", "50").trim());
  expect(await repo.resolve("triage")).toBe("1.0.0");
});

test("a prompt begun off the release branch can be edited before it has a version", async () => {
  const repo = cloneOf(newRemote());
  repo.git("switch", "-c", "idea");
  const page = await open(repo, "/new?name=triage");
  await field(page, "Model").fill("openai/gpt-4o");
  await save(page, "Commit", "Begin");
  await link(page, "Edit").click();
  await field(page, "Text of message 1").fill("You sort tickets.");
  await save(page, "Commit", "Say what for");

  await shows(page.getByRole("main"), /would become 1\.0\.0.*system You sort tickets\./);
  expect(repo.git("log", "--format=%s", "main..idea")).toBe("Say what for\nBegin");
});

test("a conflict is settled line by line, and the rest is merged", async () => {
  const rules = ["Refunds", "Be polite.", "Answer in a day.", "Returns", "Be polite.", "Answer in a day."];
  const text = TEXT.replace("You sort tickets.", ["|-", ...rules].join("\n      "));
  const { repo, page } = await editing(newRepo(), text);
  await field(page, "Text of message 1").fill(rules.join("\n").replace("a day", "an hour"));
  await field(page, "Description").fill("Sorts");
  const theirs = text.replace("a day", "a week").replace("-mini", "");
  repo.write(PATH, theirs);
  await repo.ok("save", "-m", "Take longer");

  const conflict = page.getByRole("group", { name: "Message 1, line 3" });
  await conflict.getByRole("radio", { name: /^Mine/ }).check();
  await expectAccessible(page);
  await button(page, "Keep both changes").click();
  await save(page, "Save 1.1.1");
  expect(repo.read(PATH)).toBe(
    theirs.replace("a week", "an hour").replace("model:", "description: Sorts\nmodel:"),
  );
});

test("nothing typed is lost with the tab, and every step can be undone", async () => {
  const { page, outcome } = await editing();
  await field(page, "Text of message 1").fill("You sort letters.");
  await button(page, "Remove message 2").press("Enter");
  expect(await page.locator(":focus").getAttribute("aria-label")).toBe("Text of message 1");
  await page.keyboard.press("Control+z");
  await shows(field(page, "Text of message 2"), "{{ ticket }}");
  await page.keyboard.press("Control+z");
  await shows(outcome, "No changes yet");
  await button(page, "Redo").click();
  await field(page, "Describe the change").fill("Say letters");
  await field(page, "Sample value for ticket").fill("Late again");

  const again = await page.context().newPage();
  await page.close();
  await again.goto("/prompts/triage/edit");
  await shows(field(again, "Text of message 1"), "You sort letters.");
  expect(await field(again, "Describe the change").inputValue()).toBe("Say letters");
  expect(await field(again, "Sample value for ticket").inputValue()).toBe("Late again");
});

test("variables and fragments are completed and marked, and a fault is underlined where it stands", async () => {
  const repo = newRepo();
  repo.write("prompts/shared/tone.fragment.md", "Be kind to {{ customer }}.\n");
  const { page, outcome } = await editing(repo);
  const area = field(page, "Text of message 1");
  await area.press("End");
  for (const [typed, option] of Object.entries({ " {{ti": /^ticket/, " {% inc": /shared\/tone/ })) {
    await page.keyboard.type(typed);
    await page.getByRole("option", { name: option }).click();
  }
  const completed = 'You sort tickets. {{ ticket }} {% include "shared/tone" %}';
  expect(await textIn(area)).toBe(completed);
  await shows(area.locator(".fragment"), '{% include "shared/tone" %}');
  await shows(outcome, "callers must now pass customer");

  const question = field(page, "Text of message 2");
  await question.fill("{{ ticket }} مرحبا بك\nOn {{ plan } now");
  await shows(question.locator(".cm-lintRange-warning"), /^\{\{ plan \}$/);
  const directions = await question
    .locator(".cm-line")
    .evaluateAll((lines) => lines.map((line) => getComputedStyle(line).direction));
  expect(directions).toEqual(["rtl", "ltr"]);
  await page.getByRole("button", { name: /^Review/ }).click();
  const compared = page.locator(".diff-line", { hasText: "مرحبا" });
  expect(await compared.evaluate((line) => getComputedStyle(line).direction)).toBe("rtl");
  await button(page, "Close").click();
  await save(page, "Save 2.0.0");
  expect(repo.read(PATH)).toContain(completed);
});

test("tools and schemas are edited in the form", async () => {
  const { repo, page, outcome } = await editing();
  for (const [label, name] of Object.entries({ "New tool": "find_order", "New output": "queue" })) {
    await field(page, label).fill(name);
    await page.keyboard.press("Enter");
  }
  await field(page, "Description of tool 1").fill("Finds it");
  await field(page, "Type of output queue").selectOption("json_schema");
  await field(page, "Response format").selectOption("json_schema");
  for (const label of ["Schema of tool 1", "Schema of output queue", "Schema of the response"])
    await field(page, label).fill('{"type": "object",');
  await page.reload();
  await shows(outcome, "3 errors to fix");
  await shows(page.getByRole("main"), /this is not valid JSON/i);
  await expectAccessible(page);

  const schema = { type: "object", properties: { id: { type: "string" } } };
  for (const label of ["Schema of tool 1", "Schema of output queue", "Schema of the response"])
    await field(page, label).fill(JSON.stringify(schema));
  await save(page, "Save 2.0.0");
  expect((await repo.json("get", "triage")).prompt).toMatchObject({
    tools: [
      { type: "function", function: { name: "find_order", description: "Finds it", parameters: schema } },
    ],
    outputs: [{ identifier: "queue", type: "json_schema", json_schema: schema }],
    responseFormat: { type: "json_schema", json_schema: { name: "response", schema } },
  });
});

test("an older major is fixed on a phone, with the model and Save in reach of a long text", async () => {
  const long = TEXT.replace(
    "You sort tickets.",
    `|-\n${"      Sort each one with great care, as always.\n".repeat(250)}      Thanks.`,
  );
  const newer = long.replace("{{ ticket }}", "{{ letter }}");
  const { repo, page, outcome } = await editing(newRepo(), long);
  repo.write(PATH, newer);
  await repo.ok("save", "-m", "Take letters");
  await page.setViewportSize({ width: 390, height: 800 });
  await field(page, "Start from").selectOption("1.0.0");
  await shows(outcome, "You are editing 1.0.0");

  await field(page, "Text of message 2").fill("{{ ticket }} {{ more }}");
  await shows(outcome, "A major change cannot be a fix to 1.x");
  await field(page, "Text of message 2").fill("Sort: {{ ticket }}");
  await page.evaluate(() => scrollTo(0, 3000));
  await shows(outcome, "1.0.1");
  expect([await isInView(field(page, "Model")), await isInView(field(page, "Describe the change"))]).toEqual([
    true,
    true,
  ]);
  await expectAccessible(page);
  await save(page, "Save 1.0.1");
  expect([await repo.resolve("triage@1"), await repo.resolve("triage")]).toEqual(["1.0.1", "2.0.0"]);
  expect(repo.read(PATH)).toBe(newer);
});

test("a fragment shows its users and their bumps, and is merged with a colleague's edit", async () => {
  const repo = newRepo();
  const path = "prompts/shared/tone.fragment.md";
  repo.write(path, "Be kind.\nBe brief.\n");
  repo.writePrompt("reply", 'Answer {{ customer }}. {% include "shared/tone" %}');
  const { page, outcome } = await editing(
    repo,
    TEXT.replace("tickets.", 'tickets. {% include "shared/tone" %}'),
  );
  await link(page, "shared/tone").click();
  await field(page, "Text of the fragment").fill("Be kind to {{ customer }}.\nBe brief.");
  await shows(
    page.getByRole("list", { name: "Used by" }),
    /reply 1\.0\.0 → 1\.0\.1 patch triage 1\.0\.0 → 2\.0\.0 major/,
  );

  repo.write(path, "Be kind.\nBe short.\n");
  await repo.ok("save", "-m", "Shorter");
  await button(page, "Keep both changes").click();
  await shows(outcome, "A new version for 2 prompts; callers of 1 may break");
  await expectAccessible(page);
  await field(page, "Describe the change").fill("Name the customer");
  await button(page, "Save").click();
  await shows(outcome, "No changes yet");
  expect(repo.read(path)).toBe("Be kind to {{ customer }}.\nBe short.\n");
  expect([await repo.resolve("reply"), await repo.resolve("triage")]).toEqual(["1.0.2", "2.0.0"]);

  await page.goto("/fragments");
  await shows(page.getByRole("table"), "reply and triage");
  await expectAccessible(page);
});
