import { expect, test } from "vitest";
import { ADAPTER_NAMES } from "../../src/formats/providers/names.js";
import { newRepo } from "../support/project.js";
import { serve } from "./support.js";

async function served() {
  const repo = newRepo();
  const messages = [{ role: "user", content: "Sort {{ ticket }}." }];
  const fields = { model: "anthropic/claude-opus-5", max_tokens: 99, seed: 1, messages };
  repo.write("prompts/支援.prompt.yaml", JSON.stringify(fields));
  await repo.ok("save", "-m", "Start");
  const { call } = await serve(repo);
  const line = `POST /api/v1/prompts/${encodeURI("支援")}/render`;
  return { repo, render: (body: object) => call(line, { body: { values: { ticket: "it" }, ...body } }) };
}

test("a rendered request names its version in headers, and is for any SDK", async () => {
  const { repo, render } = await served();
  const { headers, body } = await render({});
  expect(body).toMatchObject({ model: "anthropic/claude-opus-5", seed: 1 });
  expect(headers).toMatchObject({
    "prompt-name": encodeURI("支援"),
    "prompt-version": "1.0.0",
    "prompt-version-number": "1",
    "prompt-version-id": (await repo.json("get", "支援")).id,
  });
  expect(headers).not.toHaveProperty("prompt-warnings");

  for (const sdk of ADAPTER_NAMES)
    expect((await render({ for: sdk })).body).toEqual(
      await repo.json("render", "支援", "--var", "ticket=it", "--for", sdk),
    );
  const overridden = await render({ for: "anthropic", overrides: { max_tokens: 5 }, keepPrefix: true });
  expect(overridden.body).toMatchObject({ model: "anthropic/claude-opus-5", max_tokens: 5 });
  expect(JSON.parse(overridden.headers["prompt-warnings"])).toEqual([
    expect.stringContaining("seed is left out"),
  ]);
  expect((await render({ for: "cobol" })).status).toBe(422);
  expect((await render({ overrides: {} })).status).toBe(400);
});

test("warnings fit in a header, whatever the values are called", async () => {
  const { render } = await served();
  const surplus = Array.from({ length: 500 }, (_, index) => [`名\r\n${index}`, 1]);
  const { status, headers } = await render({ values: { ticket: "it", ...Object.fromEntries(surplus) } });
  const warnings = JSON.parse(headers["prompt-warnings"]);
  expect([status, warnings[0]]).toEqual([200, expect.stringContaining("名")]);
  expect(warnings.at(-1)).toBe(`and ${501 - warnings.length} more`);
  expect(headers["prompt-warnings"].length).toBeLessThan(2100);
});
