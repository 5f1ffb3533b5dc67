import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { published, release, twoClones } from "../operations/tags/support.js";
import { CLI, newRepo, type Project, scratch } from "../support/project.js";

/** Runs a command in a real terminal: a tmux server of this test's own. */
function inTerminal(repo: Project, ...args: string[]) {
  const socket = join(scratch(), "tmux");
  const tmux = (...words: string[]) =>
    execFileSync("tmux", ["-u", "-S", socket, ...words], { cwd: repo.dir, env: repo.env, encoding: "utf8" });
  tmux(
    "new-session",
    "-d",
    "-x",
    "120",
    "sh",
    "-c",
    '"$@"; echo "exit $?"; read _',
    "sh",
    process.execPath,
    CLI,
    ...args,
  );
  onTestFinished(() => void tmux("kill-server"));
  const shows = (text: string) =>
    expect.poll(() => tmux("capture-pane", "-p"), { timeout: 60_000 }).toContain(text);
  return {
    shows,
    async answer(question: string, ...keys: string[]) {
      await shows(question);
      for (const key of [...keys, "Enter"]) tmux("send-keys", key);
    },
  };
}

describe.skipIf(spawnSync("tmux", ["-V"]).error)("in a terminal (needs tmux)", () => {
  test("new is a wizard, and save asks for the message", async () => {
    const repo = newRepo();
    const wizard = inTerminal(repo, "new");
    await wizard.answer("Name", "greeter");
    await wizard.answer("Model");
    await wizard.answer("System message", "Be warm.");
    await wizard.answer("User message", "Greet {{ name }}.");
    await wizard.shows("exit 0");

    const save = inTerminal(repo, "save");
    await save.answer("What changed", "First draft");
    await save.shows("exit 0");
    expect(await repo.json("get", "greeter")).toMatchObject({
      message: "First draft",
      prompt: {
        model: "openai/gpt-4o-mini",
        messages: [{ content: "Be warm." }, { content: "Greet {{ name }}." }],
      },
    });
  });

  test("an ambiguous name opens a picker", async () => {
    const repo = newRepo();
    await repo.save("reply", "Reply.");
    await repo.save("triage", "Sort.");
    const terminal = inTerminal(repo, "get", "1.0.0");
    await terminal.answer("Which prompt?", "Down");
    await terminal.shows('content: "Sort."');
  });

  test("a move that the fetch has changed is shown and asked about", async () => {
    const { remote, a, b } = await twoClones();
    await release(a, "Three.");
    const declined = inTerminal(b, "tag", "rollback", "production", "--push");
    await declined.shows("production: g 1.0.2 → 1.0.1");
    await declined.answer("Make this move?");
    await declined.shows("exit 5");
    expect(published(remote)).toBe("1.0.2");

    await release(a, "Four.");
    const agreed = inTerminal(b, "tag", "rollback", "production", "--push");
    await agreed.answer("Make this move?", "y");
    await agreed.shows("exit 0");
    expect(published(remote)).toBe("1.0.2");
    expect(await b.json("tag", "log", "production")).toHaveLength(5);
  });

  test("deleting asks first, and Enter means no", async () => {
    const repo = newRepo();
    await repo.save("triage", "Sort.");
    const terminal = inTerminal(repo, "delete", "triage");
    await terminal.answer("Delete triage");
    await terminal.shows("nothing was deleted");
    expect(await repo.resolve("triage")).toBe("1.0.0");
  });
});
