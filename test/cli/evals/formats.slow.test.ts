import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished, test } from "vitest";
import { CLI, type Project, scratch } from "../../support/project.js";
import { sorter, triage, UNRULY, WORDY, writeSuite } from "./support.js";

const NAME = "@octocat | `x` <img src=x>";

async function unruly() {
  const { repo, model } = await triage();
  const testData = [
    { _name: NAME, ticket: UNRULY, expected: "billing" },
    { _name: "@errs", ticket: "refused", expected: "billing" },
    { ticket: "fine", expected: "billing" },
  ];
  writeSuite(repo, 0, { testData });
  model.script = ({ last }) =>
    last.endsWith("fine") ? "billing" : { text: UNRULY, ...(last.endsWith("refused") && { status: 400 }) };
  return repo;
}

describe("Markdown", () => {
  test("has users' text only in code", async () => {
    const { stdout } = await (await unruly()).prompts("eval", "--markdown");
    expect(stdout).toContain("@octocat #1");
    const prose = stdout.replace(/^(`{3,})text\n[\s\S]*?^\1$|<code>[^<`\n]*<\/code>|`[^`\n]+`/gm, "");
    expect(prose).not.toMatch(/octocat|errs|example|img|all is well/);
    expect(prose.match(/<\/?\w+/g)).toEqual(["<details", "<summary", "</summary", "</details"]);
    expect(stdout).not.toMatch(/(?!\n)[\p{Cc}\u202e]/u);
  });

  test("fits a comment, with every verdict", async () => {
    const { repo, model } = await triage();
    for (let at = 0; at < 12; at++) {
      repo.writePrompt(`p${at}`, `${"A long line of the prompt.\n".repeat(300)}${at} {{ ticket }}`);
      writeSuite(repo, 25, {}, `p${at}`);
    }
    model.script = "A long and wrong answer. ".repeat(200);
    const { exit, stdout } = await repo.prompts("check", "--eval", "--markdown");
    expect(exit).toBe(1);
    expect(stdout.length).toBeLessThan(65_536);
    expect(stdout.match(/^\*\*Failed:/gm)).toHaveLength(12);
    expect(stdout.match(/^<\/details>/gm)).toHaveLength(12);
  });
});

describe.skipIf(spawnSync("python3", ["-V"]).error)("JUnit (needs python3)", () => {
  const READ = `import json, sys, xml.etree.ElementTree as xml
root = xml.parse(sys.argv[1]).getroot()
print(json.dumps([root.attrib, [[one.get("name"), *(part.tag for part in one)] for one in root.iter("testcase")]]))`;
  const read = (repo: Project, file: string) =>
    JSON.parse(execFileSync("python3", ["-c", READ, join(repo.dir, file)], { encoding: "utf8" }));

  test("is XML whatever the model says", async () => {
    const repo = await unruly();
    expect((await repo.prompts("eval", "--junit", "out/evals.xml")).exit).toBe(6);
    expect(read(repo, "out/evals.xml")).toEqual([
      expect.objectContaining({ tests: "3", failures: "1", errors: "1" }),
      [[NAME, "failure"], ["@errs", "error"], ["case 3"]],
    ]);
  });

  test("is not green where only the baseline has no result, nor left over from an earlier run", async () => {
    const { repo, model } = await triage({ cases: 1 });
    repo.writePrompt("triage", WORDY);
    model.script = ({ last }) => (last.startsWith("Sort") ? { status: 400 } : "billing");
    await repo.prompts("eval", "--against", "production", "--junit", "evals.xml");
    expect(read(repo, "evals.xml")[1]).toEqual([["case 1", "error"]]);
    await repo.prompts("eval", "nothing", "--junit", "evals.xml");
    expect(repo.has("evals.xml")).toBe(false);
  });
});

describe("Ctrl+C", () => {
  async function stalling() {
    const { repo, model } = await triage({ cases: 20 });
    model.script = ({ last }) => (/ 1?[1-4]$/.test(last) ? "billing" : { fault: "hang" });
    return { repo, model };
  }

  test("keeps what was paid for, and says so", async () => {
    const { repo, model } = await stalling();
    const child = repo.start("eval", "--concurrency", "1");
    await expect.poll(() => model.requests.length, { timeout: 60_000 }).toBe(5);
    child.kill("SIGINT");
    const [said, [exit]] = await Promise.all([text(child.stdout), once(child, "close")]);
    expect(exit).toBe(130);
    expect(said).toMatch(/Interrupted\. The answers that came are kept.*\nNext: prompts eval\n$/);
    expect(repo.refs()).not.toContain("prompt-evals");
    model.script = sorter;
    expect(await repo.json("eval")).toMatchObject({ calls: 16, cached: 4 });
  });

  test.skipIf(spawnSync("tmux", ["-V"]).error)("takes the progress bar away (needs tmux)", async () => {
    const { repo } = await stalling();
    const socket = join(scratch(), "tmux");
    const tmux = (...words: string[]) =>
      execFileSync("tmux", ["-u", "-S", socket, ...words], {
        cwd: repo.dir,
        env: repo.env,
        encoding: "utf8",
      });
    const script = 'trap : INT; "$@"; echo "exit $?"; read _';
    tmux(
      "new-session",
      "-d",
      "-x",
      "80",
      "sh",
      "-c",
      script,
      "sh",
      process.execPath,
      CLI,
      "eval",
      "--concurrency",
      "1",
    );
    onTestFinished(() => void tmux("kill-server"));
    const screen = () => expect.poll(() => tmux("capture-pane", "-p"), { timeout: 60_000 });
    await screen().toMatch(/█+░+ {2}4\/20 {2}4 passed {2}0 failed {2}\$0\.0/);
    tmux("send-keys", "C-c");
    await screen().toMatch(/^[^░]*Interrupted[^░]*exit 130/);
  });
});
