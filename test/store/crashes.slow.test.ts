import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { listTags } from "../../src/operations/tags/history.js";
import { Repo } from "../../src/store/repo/repo.js";
import { Store } from "../../src/store/store.js";
import { serveRepos } from "../support/http-remote.js";
import { CLI, ENGINES, type Env, newRepo, Project, ROOT, scratch } from "../support/project.js";
import { TWO_MESSAGES, team } from "../support/stories.js";

const withFault = (repo: Project, fault: "kill" | "full", step: number) =>
  repo.built().with({
    NODE_OPTIONS: `--require "${ROOT}/test/store/fault.cjs"`,
    FAULT: fault,
    FAULT_AT: String(step),
  });

function copyOf(repo: Project) {
  const copy = new Project(scratch(), repo.env);
  cpSync(repo.dir, copy.dir, { recursive: true });
  return copy;
}

/** All that a reader sees. */
async function view({ dir }: Project) {
  const store = await Store.open(await Repo.open(dir));
  const versions = (await store.ledger.prompts()).flatMap((prompt) =>
    prompt.versions.map(({ version, digest }) => `${prompt.name} ${version} ${digest}`),
  );
  const tags = (await listTags(store)).map(({ name, prompts }) => ({ name, prompts }));
  store.repo.git.close();
  return { versions, tags };
}

async function edited(env: Env) {
  const repo = newRepo(env);
  await repo.save("triage", "Sort.");
  await repo.save("triage", "Rank.");
  await repo.ok("tag", "assign", "production", "1.0.0");
  repo.writePrompt("triage", "Order.");
  return repo;
}

/** Over HTTP, which both engines speak. */
async function diverged(env: Env) {
  const { remote, writer, editor } = await team();
  writer.write("prompts/triage.prompt.yaml", TWO_MESSAGES("Be kind.", "Sort this."));
  await writer.ok("save", "-m", "Kinder");
  await writer.ok("push");
  editor.writePrompt("reply", "Reply.");
  await editor.ok("save", "-m", "Reply", "--tag", "production", "--offline");

  const host = await serveRepos(join(remote.dir, ".."));
  onTestFinished(() => host.close());
  editor.git("remote", "set-url", "origin", `${host.url}/work`);
  return editor.with(env);
}

describe.each(ENGINES)("the %s engine", (engine) => {
  const env = { PROMPTS_GIT: engine };

  test.each([
    ["save -m Order --tag production", edited],
    ["tag assign canary", edited],
    ["tag rename production live", edited],
    ["pull", diverged],
  ])(
    "killed at each write of `%s`, reads see before or after, and running it again finishes",
    async (line, prepare) => {
      const command = line.split(" ");
      const start = await prepare(env);
      const done = copyOf(start);
      const before = await view(done);
      await done.ok(...command);
      const after = await view(done);
      expect(after).not.toEqual(before);

      let step = 1;
      for (; ; step++) {
        const repo = copyOf(start);
        if ((await withFault(repo, "kill", step).prompts(...command)).exit !== "SIGKILL") break;
        repo.expectSound();
        expect([before, after], `killed at write ${step}`).toContainEqual(await view(repo));

        await repo.ok(...command);
        expect(await view(repo), `run again after write ${step}`).toEqual(after);
        expect(repo.git("status", "--porcelain")).toBe(done.git("status", "--porcelain"));
        expect(repo.git("rev-list", "--count", "HEAD")).toBe(done.git("rev-list", "--count", "HEAD"));
      }
      expect(step).toBeGreaterThan(8);
    },
    900_000,
  );

  test("a disk that fills at any write of a save exits 6, and changes nothing", async () => {
    const start = await edited(env);
    const state = (repo: Project) => [repo.refs(), repo.git("status", "--porcelain"), locksIn(repo)];
    const before = state(start);
    let step = 1;
    for (; ; step++) {
      const repo = copyOf(start);
      const { exit, stderr } = await withFault(repo, "full", step).prompts(
        "save",
        "-m",
        "Order",
        "--tag",
        "production",
      );
      if (exit === 0) {
        expect(await repo.resolve("triage:production")).toBe("1.0.2");
        break;
      }
      expect({ exit, state: state(repo) }, stderr).toEqual({ exit: 6, state: before });
      expect(stderr).toContain("no space");
    }
    expect(step).toBeGreaterThan(3);
  });

  test("a read-only repo exits 6 for a write, and still reads", async () => {
    const repo = await edited(env);
    const refs = repo.refs();
    execFileSync("chmod", ["-R", "a-w", repo.dir]);
    try {
      expect(await boundByPermissions(repo, "save", "-m", "Order")).toBe(6);
      expect(await boundByPermissions(repo, "get", "triage:production")).toBe(0);
    } finally {
      execFileSync("chmod", ["-R", "u+w", repo.dir]);
    }
    expect(repo.refs()).toBe(refs);
  });

  test("a lock that git holds is waited for, then named", async () => {
    const repo = await edited(env);
    repo.write(".git/index.lock", "");
    expect(await repo.prompts("save", "-m", "Order")).toMatchObject({
      exit: 6,
      stderr: expect.stringContaining("index.lock"),
    });
    expect(repo.has(".git/index.lock")).toBe(true);

    const saving = repo.ok("save", "-m", "Order");
    await expect.poll(() => repo.has(".git/prompts/lock"), { timeout: 60_000, interval: 10 }).toBe(true);
    rmSync(join(repo.dir, ".git/index.lock"));
    expect(await saving).toContain("1.0.2");
  });
});

function locksIn({ dir }: Project) {
  return readdirSync(join(dir, ".git"), { recursive: true }).filter((name) => /[./]lock$/.test(`${name}`));
}

/** Root may write anywhere, so for root the command gives up the power to override permissions. */
async function boundByPermissions(repo: Project, ...args: string[]) {
  const command = [process.execPath, CLI, ...args];
  const [program = "", ...words] =
    process.getuid?.() === 0 ? ["setpriv", "--bounding-set=-dac_override", ...command] : command;
  const [exit] = await once(
    spawn(program, words, { cwd: repo.dir, env: repo.env, stdio: "ignore" }),
    "close",
  );
  return exit;
}
