import { expect, test } from "vitest";
import { newRepo } from "../support/project.js";

function repoWithFilter(name: string, clean?: string) {
  const repo = newRepo();
  repo.write(".gitattributes", `secret* filter=${name}\n`);
  if (clean) repo.git("config", `filter.${name}.clean`, clean);
  repo.commitAll("Filter");
  return repo;
}

const FILTERS = [
  ["git-crypt", "printf '\\000GITCRYPT\\000'; base64", "git-crypt encrypts it"],
  [
    "lfs",
    "cat >/dev/null; printf 'version https://git-lfs.github.com/spec/v1\\noid sha256:0\\nsize 1\\n'",
    "Git LFS keeps it",
  ],
  ["scramble", "base64", "the scramble filter keeps its text out of git"],
  ["git-crypt", undefined, "the git-crypt filter keeps its text out of git"],
] as const;

test.for(FILTERS)("a save names the %s filter (%s), and stores nothing", async ([name, clean, cause]) => {
  const repo = repoWithFilter(name, clean);
  const before = repo.refs();
  repo.writePrompt("secret", "The code is 1234.");
  expect(await repo.prompts("save", "-m", "First")).toMatchObject({
    exit: 4,
    stderr: expect.stringContaining(cause),
  });
  expect(repo.refs()).toBe(before);
});

test.for(FILTERS)("a rename does not bring plain text under the %s filter (%s)", async ([name, clean]) => {
  const repo = repoWithFilter(name, clean);
  await repo.save("open", "The code is 1234.");
  const before = repo.refs();
  expect(await repo.prompts("mv", "open", "secret")).toMatchObject({
    exit: 4,
    stderr: expect.stringContaining(name),
  });
  expect([repo.refs(), repo.git("status", "--porcelain")]).toEqual([before, ""]);
});

test("a filter that only tidies is no obstacle", async () => {
  const repo = repoWithFilter("tidy", "sed 's/draft/final/'");
  await repo.save("secret", "A draft.");
  expect(await repo.ok("get", "secret")).toContain("A final.");
});

test.for([true, false])(
  "a prompts folder that is a submodule is named (checked out: %s)",
  async (isCheckedOut) => {
    const [repo, inner] = [newRepo(), newRepo()];
    inner.write("triage.prompt.yaml", "messages: [{ role: user, content: Sort. }]\n");
    inner.commitAll("Start");
    repo.git("-c", "protocol.file.allow=always", "submodule", "add", "-q", inner.dir, "prompts");
    repo.commitAll("Add");
    if (!isCheckedOut) repo.git("submodule", "deinit", "-q", "--all");

    for (const command of [["save", "-m", "First"], ["check"], ["status"]])
      expect((await repo.prompts(...command)).stderr).toContain("prompts: it is a git submodule");
  },
);
