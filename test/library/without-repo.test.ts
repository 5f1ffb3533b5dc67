import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newFolder } from "../support/project.js";
import { open, withHistory } from "./support.js";

async function newImage(config = "") {
  const repo = await withHistory();
  repo.write("prompts.config.yaml", config);
  await repo.ok("add", "triage@1.X.X");
  rmSync(join(repo.dir, ".git"), { recursive: true });
  repo.write("dist/app.js", "");
  return repo;
}

test.each(["", "installDir: vendor/prompts\n"])(
  "with no .git, the installed folder is read: %j",
  async (config) => {
    const image = await newImage(config);
    const { prompts, versionOf } = await open(image.with({ PROMPTS_WORKING: "1" }, "dist"));
    expect(await versionOf("triage@1.X.X")).toBe("1.0.1");
    for (const write of [() => prompts.update("triage", { model: "m" }), () => prompts.tags.create("qa")])
      await expect(write()).rejects.toMatchObject({
        code: "usage",
        message: expect.stringContaining("only be read"),
      });
  },
);

test("working files are never stood in for by installed ones", async () => {
  const image = await newImage();
  await expect(open(image, { dir: image.dir, working: true })).rejects.toThrow("is not in a git repo");
});

test("`install` in an image says where it belongs", async () => {
  const { exit, stderr } = await (await newImage()).prompts("install", "--frozen");
  expect(exit).toBe(2);
  expect(stderr).toContain("run `prompts install` in the clone before the build");
});

test("with no folder that can be written, reading a git remote says what to set", async () => {
  const repo = await withHistory();
  const file = join(repo.dir, "prompts/triage.prompt.yaml");
  const readOnly = repo.with({ HOME: file, TMPDIR: file });
  await expect(
    open(readOnly, { git: repo.dir }).then(({ versionOf }) => versionOf("triage")),
  ).rejects.toMatchObject({
    code: "storage",
    hint: "set TMPDIR to a folder that can be written",
  });
});

test("with neither, the error tells an app what to ship", async () => {
  await expect(open(newFolder())).rejects.toMatchObject({
    code: "usage",
    hint: expect.stringContaining("ship the .prompts folder"),
  });
});
