import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startModel } from "../support/model-server.js";
import { CLI, newRepo, scratch } from "../support/project.js";

const MODELS = ["openai/gpt-4o-mini", "anthropic/claude-haiku-4-5"];

test.each(MODELS)(
  "the built CLI prints the start of an answer from %s before its end has come",
  async (name) => {
    const model = await startModel({ text: "Once", fault: "stall" });
    const repo = newRepo(model.env);
    repo.writePrompt("story", "Tell one");
    const child = repo.start("run", "story", "--model", name);
    onTestFinished(() => void child.kill());
    expect(String(await once(child.stdout, "data"))).toBe("Once");
    await model.close();
    expect(await once(child, "close")).toEqual([6, null]);
  },
);

test.skipIf(spawnSync("tmux", ["-V"]).error)("an answer cannot drive the terminal (needs tmux)", async () => {
  const model = await startModel({ pieces: ["Safe\x1b", "[2J\r", "\nand\rsound"] });
  const repo = newRepo(model.env);
  repo.writePrompt("story", "Tell one");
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
    '"$@"; read _',
    "sh",
    process.execPath,
    CLI,
    "run",
    "story",
  );
  onTestFinished(() => void tmux("kill-server"));
  await expect
    .poll(() => tmux("capture-pane", "-p"), { timeout: 60_000 })
    .toMatch(/^Safe\\u001b\[2J\nand\\u000dsound\nstory \(not saved\) · openai\/gpt-4o-mini · 10 tokens in/);
});
