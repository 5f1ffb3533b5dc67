import {
  chmodSync,
  mkdirSync,
  readdirSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newFolder, scratch } from "../support/project.js";

function withCache() {
  const TMPDIR = scratch();
  const folder = join(TMPDIR, `git-prompts-code-${process.getuid()}`);
  mkdirSync(folder, { mode: 0o700 });
  const leave = (name: string, days: number, megabytes = 0) => {
    writeFileSync(join(folder, name), "");
    truncateSync(join(folder, name), megabytes << 20);
    const time = Date.now() / 1000 - days * 24 * 3600;
    utimesSync(join(folder, name), time, time);
  };
  return { folder, leave, cli: newFolder({ TMPDIR }).built() };
}

test("the cache drops what is old, and the oldest of what is too much", async () => {
  const { folder, leave, cli } = withCache();
  leave("left-old", 40);
  leave("left-large", 3, 20);
  leave("left-recent", 1, 20);
  expect(await cli.prompts("--version")).toMatchObject({ exit: 0 });
  expect(readdirSync(folder).filter((name) => name.startsWith("left"))).toEqual(["left-recent"]);
});

test("the cache learns from a command's first three runs, and then stays as it is", async () => {
  const { folder, cli } = withCache();
  const cacheAfter = async (...args: string[]) => {
    await cli.prompts("get", ...args);
    const file = readdirSync(folder).find((name) => name.startsWith("read-"));
    const { size, ino } = statSync(join(folder, file));
    return { size, ino };
  };
  const first = await cacheAfter("--no-such-flag");
  const second = await cacheAfter("--help");
  expect(second.size).toBeGreaterThan(first.size);
  const third = await cacheAfter("--no-such-flag");
  expect(third.size).toBeGreaterThan(first.size);
  expect(await cacheAfter("triage")).toEqual(third);
});

test.each(["/proc", "/no/such/folder"])(
  "with TMPDIR=%s, a command runs without the cache",
  async (TMPDIR) => {
    expect(await newFolder({ TMPDIR }).built().prompts("--version")).toMatchObject({ exit: 0, stderr: "" });
  },
);

test("a damaged cache is made again, and a folder that others can write is not used", async () => {
  const { folder, cli } = withCache();
  const { stdout } = await cli.prompts("--version");
  const [file] = readdirSync(folder);
  writeFileSync(join(folder, file), "not code");
  expect(await cli.prompts("--version")).toMatchObject({ exit: 0, stdout });

  const open = withCache();
  chmodSync(open.folder, 0o777);
  expect(await open.cli.prompts("--version")).toMatchObject({ exit: 0, stdout });
  expect(readdirSync(open.folder)).toEqual([]);
});
