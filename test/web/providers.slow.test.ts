import { expect, test } from "vitest";
import { newRepo } from "../support/project.js";
import { button, field, open, shows, useBrowser } from "./support.js";

useBrowser();

test("the editor warns of another provider, and refuses one that the config does not list", async () => {
  const repo = newRepo();
  repo.write("prompts.config.yaml", "providers: [openai, google]\n");
  await repo.save("triage", "Sort {{ ticket }}.");
  const page = await open(repo, "/prompts/triage/edit");
  const outcome = page.getByRole("region", { name: "Saving" });
  await field(page, "Describe the change").fill("Try another model");

  await field(page, "Model").fill("google/gemini-2.5-pro");
  await shows(outcome, /1\.1\.0 minor .*Callers may break .*from openai to google.*toOpenAI/);
  expect(await button(page, "Save 1.1.0").isEnabled()).toBe(true);

  await field(page, "Model").fill("mistral/mistral-large");
  await shows(outcome, /1 error to fix .*can call only openai/);
  expect(await button(page, "Save 1.1.0").isEnabled()).toBe(false);
});
