import { expect, test } from "vitest";
import { cloneOf, ENGINES, newRemote, newRepo, promptText } from "../../support/project.js";

const LONG =
  "model: openai/gpt-4o-mini\ndescription: Sorts each ticket into the queue that answers it fastest";

test.each(ENGINES)(
  "each commit that changed the meaning is a version, with its author and time (%s)",
  async (engine) => {
    const repo = newRepo({ PROMPTS_GIT: engine });
    const commit = (content: string, message: string, env = {}) => {
      repo.write("prompts/triage.prompt.yaml", content);
      return repo.with(env).commitAll(message);
    };
    const writer = { GIT_AUTHOR_NAME: "Writer", GIT_AUTHOR_DATE: "2024-03-01T10:00:00+02:00" };
    const first = commit(promptText("Sort {{ ticket }}."), "First draft\n\nWith a body.", writer);
    commit(`# A comment\n${promptText("Sort {{ ticket }}.")}`, "Comment");
    const broken = commit("messages: [", "Break it");
    const last = commit(promptText("Sort {{ ticket }} for {{ team }}."), "Name the team");
    repo.writePrompt("triage", "Not committed.");

    expect((await repo.prompts("init")).stderr).toContain(
      "`prompts import --history` turns the git log of 1 prompt file",
    );
    await repo.ok("import", "--history", "--dry-run");
    expect(repo.git("branch", "--format=%(refname:short)")).toBe("main");

    const { stderr } = await repo.prompts("import", "--history");
    expect(stderr).toContain(`skipped commit ${broken.slice(0, 10)} ("Break it")`);
    expect(await repo.json("log", "triage")).toMatchObject([
      { version: "2.0.0", commit: last, message: "Name the team", author: { name: "Dev" } },
      {
        version: "1.0.0",
        commit: first,
        message: "First draft\n\nWith a body.",
        author: { name: "Writer" },
        createdAt: "2024-03-01T08:00:00.000Z",
      },
    ]);
    expect([repo.git("rev-parse", "HEAD"), repo.read("prompts/triage.prompt.yaml")]).toEqual([
      last,
      promptText("Not committed."),
    ]);

    const refs = repo.refs();
    expect(await repo.ok("import", "--history")).toBe("Versioned already: triage\n");
    expect(repo.refs()).toBe(refs);
    expect((await repo.prompts("init")).stderr).not.toContain("--history");
    expect(await repo.ok("save", "-m", "Go on")).toContain("triage 3.0.0");
    repo.expectSound();
  },
);

test("the log is followed through renames and merges, to the commits that git names", async () => {
  const repo = newRepo();
  repo.write("ai/sort.yml", promptText("One.", LONG));
  repo.commitAll("One");
  repo.git("rm", "-q", "ai/sort.yml");
  repo.writePrompt("sort", "Two.", LONG);
  repo.commitAll("Two, and moved");
  repo.git("mv", "prompts/sort.prompt.yaml", "prompts/triage.prompt.yaml");
  repo.commitAll("Only renamed");
  repo.git("switch", "-c", "topic");
  for (const text of ["Three", "Four"]) {
    repo.writePrompt("triage", text, LONG);
    repo.commitAll(text);
  }
  repo.git("switch", "main");
  repo.writePrompt("other", "Other.");
  repo.commitAll("Other");
  repo.git("merge", "topic", "-m", "Merge");

  await repo.ok("import", "--history", "prompts/triage.prompt.yaml");
  const log = await repo.json("log", "triage");
  expect(log.map(({ message }: { message: string }) => message)).toEqual([
    "Four",
    "Three",
    "Two, and moved",
    "One",
  ]);
  for (const { commit, message } of log) expect(repo.git("log", "-1", "--format=%s", commit)).toBe(message);
  expect((await repo.prompts("resolve", "other")).exit).toBe(3);
});

test("a shallow clone is deepened first, and a branch that makes no versions is refused", async () => {
  const remote = newRemote();
  const author = cloneOf(remote);
  for (const text of ["One.", "Two."]) {
    author.writePrompt("triage", text);
    author.commitAll(text);
  }
  author.git("push");
  author.git("switch", "-c", "topic");
  expect(await author.prompts("import", "--history")).toMatchObject({
    exit: 5,
    stderr: expect.stringContaining("--release"),
  });

  const shallow = cloneOf(remote, { flags: ["--depth", "1"] });
  expect(await shallow.prompts("import", "--history", "--offline")).toMatchObject({
    exit: 5,
    stderr: expect.stringContaining("--unshallow"),
  });
  expect(await shallow.ok("import", "--history")).toContain("2 versions");
});
