import { expect, test } from "vitest";
import { newRemote } from "../../support/project.js";
import { released, saveAndTag, served } from "./support.js";

test("a second push URL is caught up, though the first has everything", async () => {
  const { remote, a } = await released();
  const second = newRemote();
  for (const { dir } of [remote, second])
    a.git("remote", "set-url", "--add", "--push", "origin", `file://${dir}`);

  expect(await a.ok("push")).toBe(`Brought file://${second.dir} up to date.\n`);
  expect(await served(second, "g:production")).toBe("Two.");
  expect(await a.ok("push")).toBe("Nothing to push.\n");
});

test("a push to a fork says each time that it is not published", async () => {
  const { remote, a } = await released();
  const fork = newRemote();
  a.git("remote", "set-url", "--push", "origin", `file://${fork.dir}`);
  await saveAndTag(a, "g", "Three.", "production");

  const warned = { exit: 0, stderr: expect.stringContaining("do not get this yet") };
  expect(await a.prompts("push")).toMatchObject({ ...warned, stdout: expect.stringContaining(fork.dir) });
  expect(await a.prompts("push")).toMatchObject(warned);
  expect([await served(fork, "g:production"), await served(remote, "g:production")]).toEqual([
    "Three.",
    "Two.",
  ]);
});
