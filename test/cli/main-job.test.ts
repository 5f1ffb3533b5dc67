import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cloneOf, ENGINES, newFolder, newRemote, newRepo, promptText, scratch } from "../support/project.js";

const FILE = "prompts/greeter.prompt.yaml";

describe.each([
  ...ENGINES.map((engine) => [`the ${engine} engine`, () => ({ PROMPTS_GIT: engine })] as const),
  ["no git installed", () => ({ PATH: scratch() })] as const,
])("with %s", (_, env) => {
  test("a prompt goes from first draft to a pinned, tagged and rendered 2.0.0", async () => {
    const judge = newFolder();
    const repo = judge.with(env());
    const edit = (from: string, to: string) => repo.write(FILE, repo.read(FILE).replace(from, to));

    await repo.ok("init");
    await repo.ok("new", "greeter", "--model", "openai/gpt-4o-mini", "--prompt", "Greet {{ name }}.");
    expect(await repo.ok("save", "-m", "First draft")).toBe(
      "Saved greeter 1.0.0 (first version)\n  inputs: name (str)\n",
    );
    edit("gpt-4o-mini", "gpt-4o");
    expect(await repo.ok("save", "-m", "Bigger model")).toContain("greeter 1.1.0 (minor)");
    edit("messages:", "modelParameters:\n  temperature: 0.2\nmessages:");
    expect(await repo.ok("save", "-m", "Lower temperature")).toContain("greeter 1.2.0 (minor)");
    const lastOfFirstMajor = repo.read(FILE);
    edit("}}.", "}} in {{ language }}.");
    expect(await repo.ok("save", "-m", "Any language")).toMatch(
      /2\.0\.0 \(major\)[\s\S]*major {2}input language added/,
    );

    expect(await repo.ok("tag", "assign", "canary")).toBe("canary: greeter 2.0.0\n");
    expect(await repo.ok("diff", "1.2.0", "2.0.0")).toContain("callers must now pass language");
    expect(await repo.ok("get", "greeter@1.X.X")).toBe(lastOfFirstMajor);
    expect(
      await repo.json("render", "greeter:canary", "--var", "name=Ada", "--var", "language=French"),
    ).toEqual({
      model: "openai/gpt-4o",
      messages: [{ role: "system", content: "Greet Ada in French." }],
      temperature: 0.2,
    });

    judge.expectSound();
    expect(judge.git("status", "--porcelain")).toBe("");
    expect(judge.git("log", "-1", "--format=%s|%(trailers:key=Prompt-Version,valueonly)")).toBe(
      "Any language|greeter@2.0.0",
    );
    expect(`${judge.git("show", "prompt-versions:versions/greeter/@1.2.0.yaml")}\n`).toBe(lastOfFirstMajor);
    expect(`${judge.git("show", `prompt-tags/canary:${FILE}`)}\n`).toBe(repo.read(FILE));
  });
});

test("a version's digest is the SHA-256 of the JSON that git shows", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort {{ ticket }}.");
  const stored = `${repo.git("show", "prompt-versions:versions/triage/@1.0.0.json")}\n`;

  expect(await repo.json("get", "triage")).toEqual({
    name: "triage",
    version: "1.0.0",
    number: 1,
    id: expect.stringMatching(/^version_\w+$/),
    promptId: expect.stringMatching(/^prompt_\w+$/),
    digest: createHash("sha256").update(stored).digest("hex"),
    bump: "major",
    message: "Sort {{ ticket }}.",
    author: { name: "Dev", email: "dev@example.com" },
    createdAt: expect.stringMatching(/^\d{4}-.*Z$/),
    commit: repo.git("rev-parse", "HEAD"),
    tags: [],
    prompt: JSON.parse(stored),
  });
});

describe("init", () => {
  test("leaves no stray file, and a second run changes nothing", async () => {
    const repo = newFolder();
    expect(await repo.json("init")).toMatchObject({ createdRepo: true, changed: true });
    expect(await repo.json("init")).toMatchObject({ createdRepo: false, changed: false });
    expect(readdirSync(repo.dir).sort()).toEqual([".git", "prompts"]);
    expect(repo.git("status", "--porcelain") + repo.refs()).toBe("");
  });

  test("finds files that live elsewhere, takes the remote's default branch, and commits only its config", async () => {
    const repo = cloneOf(newRemote({ "app/llm/a.prompt.yml": promptText("Hi") }));
    repo.git("switch", "-c", "topic");
    repo.write("notes.txt", "staged");
    repo.git("add", "notes.txt");

    await repo.ok("init");
    const refs = repo.refs();
    await repo.ok("init");

    expect(repo.git("show", "HEAD:prompts.config.yaml")).toBe("dir: app/llm\nreleaseBranch: main");
    expect(repo.git("status", "--porcelain")).toBe("A  notes.txt");
    expect(repo.refs()).toBe(refs);
  });

  test("is not needed for GitHub's folder", async () => {
    const repo = newRepo();
    repo.write(".github/prompts/review.prompt.yml", promptText("Review {{ diff }}."));
    expect(await repo.ok("save", "-m", "First")).toContain("review 1.0.0");
  });
});

describe("new", () => {
  test("never overwrites a file", async () => {
    const repo = newRepo();
    repo.writePrompt("triage", "Mine.");
    expect(await repo.prompts("new", "Triage", "--prompt", "Other.")).toMatchObject({ exit: 5 });
    expect(readdirSync(`${repo.dir}/prompts`)).toEqual(["triage.prompt.yaml"]);
  });

  test.each(["../out", "a@b", "a:b", "/abs", ".git/x", "a//b", "__proto__"])(
    "refuses the name %s",
    async (name) => {
      const repo = newRepo();
      expect(await repo.prompts("new", name, "--prompt", "Hi")).toMatchObject({
        exit: 2,
        stderr: expect.stringContaining("cannot be a prompt's name"),
      });
    },
  );

  test("writes no file that could not be saved", async () => {
    const repo = newRepo();
    expect(await repo.prompts("new", "a", "--prompt", "Hi", "--temperature", "3")).toMatchObject({ exit: 4 });
    expect(repo.has("prompts/a.prompt.yaml")).toBe(false);
  });
});
