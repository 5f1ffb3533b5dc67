import { expect, test } from "vitest";
import { cloneOf, newRemote } from "../support/project.js";
import { serve } from "./support.js";

const PATH = "prompts/triage.prompt.yaml";
const fileOf = (text: string) => `model: a/b\nprompt: ${text}\n`;
const FIX = fileOf("Sort {{ ticket }} with care.");

/** A published 1.0.0 and 2.0.0, and a server that publishes each write. */
async function twoMajors(config = "") {
  const remote = newRemote({ "prompts.config.yaml": `releaseBranch: main\n${config}` });
  const dev = cloneOf(remote);
  for (const text of ["Sort {{ ticket }}.", "Sort {{ letter }}."]) {
    dev.write(PATH, fileOf(text));
    await dev.ok("save", "-m", text);
  }
  dev.git("push");
  await dev.ok("push");
  const clone = cloneOf(remote);
  const server = await serve(clone, "--push", "--sync", "--poll", "86400");
  const patch = (body: object, headers?: Record<string, string>) =>
    server.call("PATCH /api/v1/prompts/triage", { body, headers });
  return { dev, clone, patch };
}

test("a fix to an older line is published, and the newest text is the file again", async () => {
  const { dev, clone, patch } = await twoMajors();
  const before = dev.read(PATH);
  const ifOld = { "if-match": (await dev.json("get", "triage@1")).id };
  const fixed = await patch({ text: FIX, base: "1" }, ifOld);
  expect(fixed.body.saved, fixed.text).toMatchObject([{ version: "1.0.1" }]);

  dev.git("pull");
  await dev.ok("pull");
  const fix = await dev.json("get", "triage@1");
  expect(dev.git("show", `${fix.commit}:${PATH}`)).toBe(FIX.trim());
  expect(dev.read(PATH)).toBe(before);
  expect(await dev.json("status")).toMatchObject({ prompts: [{ state: "saved", version: "2.0.0" }] });

  const head = clone.git("rev-parse", "HEAD");
  const refusals = [
    await patch({ text: fileOf("Again {{ ticket }}"), base: "1" }, ifOld),
    await patch({ text: fileOf("Sort {{ other }}"), base: "1" }),
    await patch({ text: `# A comment\n${FIX}`, base: "1" }),
    await patch({ text: FIX, base: "7" }),
    await patch({ fields: { model: "a/b" }, base: "1" }),
  ];
  expect(refusals.map(({ body }) => body.error.message)).toEqual(
    ["gone on to 1.0.1", "outside line 1", "is no fix", "no version in line 7", "base goes with text"].map(
      (words) => expect.stringContaining(words),
    ),
  );
  expect([clone.git("rev-parse", "HEAD"), clone.git("status", "--porcelain")]).toEqual([head, ""]);
});

test("a fix to an older line is no way round review", async () => {
  const { clone, patch } = await twoMajors("review: required\n");
  const { status, body } = await patch({ text: FIX, base: "1" });
  expect([status, body.error.message]).toEqual([409, expect.stringContaining("by a merge")]);
  expect(await clone.resolve("triage@1")).toBe("1.0.0");
});
