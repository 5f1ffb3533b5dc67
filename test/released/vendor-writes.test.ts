import { expect, test } from "vitest";
import { KEY, served, versionsOf } from "../server/vendors/support.js";
import { storeAs } from "../support/earlier-release.js";
import { promptText } from "../support/project.js";

/** triage 1.0.0, whose JSON has `ticket` as a dict, where today's rules read a str from its file. */
async function servedFromOlderRules() {
  const { repo, server } = await served({ triage: promptText("Sort {{ ticket }}.") });
  storeAs(repo, "1.0.0", { json: (text) => text.replace('"str"', '"dict"') });
  const call = (line: string, body?: object) => server.ok(line, body, { "x-auth-token": KEY });
  const { inputs, messages } = await call("GET /api/prompts/triage");
  expect(inputs).toEqual([{ identifier: "ticket", type: "dict" }]);
  return { repo, call, inputs, messages };
}

test("a client that sends back what it was served makes no version", async () => {
  const { repo, call, inputs, messages } = await servedFromOlderRules();
  await call("PUT /api/prompts/triage", { inputs, messages });
  expect(await versionsOf(repo, "triage")).toEqual(["1.0.0"]);
});

test("a client's rewording is a patch, with the served inputs beside it", async () => {
  const { repo, call, inputs } = await servedFromOlderRules();
  await call("PUT /api/prompts/triage", {
    inputs,
    messages: [{ role: "user", content: "Rank {{ ticket }}." }],
  });
  expect(await versionsOf(repo, "triage")).toEqual(["1.0.1", "1.0.0"]);
});
