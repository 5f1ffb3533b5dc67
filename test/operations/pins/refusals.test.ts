import { mkdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { Project } from "../../support/project.js";
import { replace, write } from "../doctor/support.js";
import { filesAround, pinnedRepo, sha256 } from "./support.js";

const config = (text: string) => write("prompts.config.yaml", text);
const installDir = (dir: string) => config(`installDir: ${dir}\npins:\n  triage: 1.X.X\n`);
const link = (path: string, target: string) => (repo: Project) => {
  rmSync(join(repo.dir, path), { recursive: true });
  symlinkSync(join(repo.dir, target), join(repo.dir, path));
};

test.for<[string, (repo: Project) => void, number, string]>([
  [
    "a wrong digest in the lock",
    replace("prompts.lock", /digest: \w+/, `digest: ${"a".repeat(64)}`),
    4,
    "prompts.lock:4: the digest of",
  ],
  ["a path in the lock", replace("prompts.lock", "triage@", "../triage@"), 4, "cannot be a pin"],
  ["a lock entry with no id", replace("prompts.lock", /.*id: .*\n/, ""), 4, "needs a valid version, id"],
  ["a lock of a later format", replace("prompts.lock", "format: 1", "format: 2"), 4, "upgrade"],
  ["a lock that is not YAML", replace("prompts.lock", "format: 1", "format: [1"), 4, "delete prompts.lock"],
  ["a path as a pin", config("pins:\n  ../triage: 1.X.X\n"), 4, "prompts.config.yaml:2"],
  ["a pin that is no range", config("pins:\n  triage: one or two\n"), 4, "no range or tag"],
  ["a folder above the repo", installDir("../outside"), 4, "outside the working tree"],
  ["a folder inside git's own", installDir(".git/hooks"), 4, "outside the working tree"],
  ["the root as the folder", installDir("."), 4, "the repo's root"],
  ["a linked folder", link(".prompts", "../outside"), 4, "symbolic link"],
  ["a linked file", link(".prompts/triage.json", "../outside/keep.json"), 4, "symbolic link"],
  ["a linked lock", link("prompts.lock", "../outside/keep.json"), 4, "symbolic link"],
  [
    "an index that lists a file outside",
    (repo) =>
      repo.write(
        ".prompts/index.json",
        JSON.stringify({ format: 1, prompts: [{ file: "../../outside/keep.json", digest: sha256("{}") }] }),
      ),
    4,
    "not an index",
  ],
  [
    "someone's own file in the way",
    (repo) => {
      installDir("data")(repo);
      repo.write("data/triage.json", "mine");
    },
    5,
    "data/triage.json is in the way",
  ],
])("install refuses %s, and writes nothing", async ([, spoil, exit, words]) => {
  const repo = await pinnedRepo();
  mkdirSync(join(repo.dir, "../outside"));
  repo.write("../outside/keep.json", "{}");
  spoil(repo);
  const before = filesAround(repo);
  expect(await repo.prompts("install")).toMatchObject({ exit, stderr: expect.stringContaining(words) });
  expect(filesAround(repo)).toEqual(before);
});

test("an index that is no JSON only has to be deleted", async () => {
  const repo = await pinnedRepo();
  await repo.save("triage", "Sort {{ ticket }} well.");
  replace(".prompts/index.json", "{", "{,")(repo);
  expect((await repo.prompts("update")).stderr).toContain("delete it and run `prompts install`");
  rmSync(join(repo.dir, ".prompts/index.json"));
  await repo.ok("update");
  expect(repo.read(".prompts/triage.json")).toContain("well");
});

test("a lock with Windows line ends is read, and left as it is", async () => {
  const repo = await pinnedRepo();
  replace("prompts.lock", /\n/g, "\r\n")(repo);
  expect(await repo.json("install")).toMatchObject({ files: [] });
});
