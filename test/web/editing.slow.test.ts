import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { cloneOf, newRemote, newRepo } from "../support/project.js";
import { button, confirm, expectAccessible, field, link, open, shows, useBrowser } from "./support.js";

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

async function save(page: Page, label: string, message = "Edit it") {
  await field(page, "Describe the change").fill(message);
  await button(page, label).click();
  await page.waitForURL(/history$/);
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
  expect(await field(page, "YAML").inputValue()).toBe(edited);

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
  await save(page, "Save 1.0.0");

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
  expect(await field(page, "Text of message 1").inputValue()).toBe("You sort every ticket.");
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
  await shows(page.getByRole("alert", { name: "Saved meanwhile" }), "It cannot be merged");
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
  await save(page, "Commit", "Begin");
  await link(page, "Edit").click();
  await field(page, "Text of message 1").fill("You sort tickets.");
  await save(page, "Commit", "Say what for");

  await shows(page.getByRole("main"), /would become 1\.0\.0.*system You sort tickets\./);
  expect(repo.git("log", "--format=%s", "main..idea")).toBe("Say what for\nBegin");
});
