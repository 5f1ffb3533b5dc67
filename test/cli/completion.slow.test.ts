import { execFileSync, spawnSync } from "node:child_process";
import { delimiter, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { shellWord } from "../../src/base/text.js";
import { CLI, newFolder, type Project } from "../support/project.js";
import { ODD_NAMES, stocked } from "./support.js";

const SHELLS = {
  bash: { start: "bash --norc", load: 'eval "$(prompts completion bash)"' },
  zsh: { start: "zsh -f", load: 'bindkey -e; eval "$(prompts completion zsh)"' },
  fish: { start: "fish --no-config", load: "prompts completion fish | source" },
};

/** A shell in a terminal. It types a line, presses Tab, and tells which words the shell would then pass. */
async function terminal(project: Project, { start, load }: { start: string; load: string }) {
  const tools = newFolder();
  const script = (name: string, body: string) => tools.write(name, `#!/bin/sh\n${body}\n`, 0o755);
  const [part, words] = ["part", "words"].map((file) => shellWord(join(tools.dir, file)));
  script("prompts", `exec ${shellWord(process.execPath)} ${shellWord(CLI)} "$@"`);
  script("record", `printf '%s\\n' "$@" > ${part} && mv ${part} ${words}`);
  const env = { ...project.env, PATH: tools.dir + delimiter + project.env.PATH, LANG: "C.UTF-8" };
  const tmux = (...args: string[]) =>
    execFileSync("tmux", ["-u", "-S", join(tools.dir, "socket"), ...args], { cwd: project.dir, env });
  tmux("new-session", "-d", "-x", "200", start);
  onTestFinished(() => void tmux("kill-server"));

  let turn = 0;
  const enter = async (line: string, ...keys: string[]) => {
    const mark = `turn${++turn}`;
    tmux("send-keys", "-l", line);
    tmux("send-keys", ...keys, `record ${mark} `, "Enter");
    const screen = () => String(tmux("capture-pane", "-p"));
    const recorded = () => (tools.has("words") && tools.read("words").startsWith(`${mark}\n`)) || screen();
    await expect.poll(recorded, { timeout: 60_000 }).toBe(true);
    return tools.read("words").split("\n").slice(2, -1);
  };
  await enter(`${load}; `);
  return (line: string) => enter(`prompts ${line}`, "Tab", "C-a");
}

test.for(Object.entries(SHELLS))("Tab completes in %s", async ([shell, setup], { skip }) => {
  for (const program of [shell, "tmux"])
    skip(spawnSync(program, ["--version"]).error !== undefined, `${program} is not installed`);
  const repo = await stocked();
  const tab = await terminal(repo, setup);
  const cases = [
    ["rend", "render"],
    ["tag rollb", "rollback"],
    ["save --bu", "--bump"],
    ["save --bump mi", "minor"],
    ["save --bump=mi", "--bump=minor"],
    ["get tri", "triage"],
    ["get triage@2", "triage@2.0.0"],
    ["get triage:p", "triage:production"],
    ["get a", "a b"],
    ["get a\\ b@", "a b@1.0.0"],
    ["get 'a b:p", "a b:production"],
    ["get 'a b':p", "a b:production"],
    ["get é", "élan [1]"],
    ["render prompts/tri", "prompts/triage.prompt.yaml"],
    ["render prompts/a\\ ", "prompts/a b.prompt.yaml"],
    ["render --vars=prompts/tri", "--vars=prompts/triage.prompt.yaml"],
    ["-C prom", expect.stringMatching(/^prompts\/?$/)],
    ...ODD_NAMES.slice(1, 4).flatMap((name) =>
      ["", "'", '"'].map((quote) => [`log ${quote}${name[0]}`, name]),
    ),
  ];
  for (const [typed, word] of cases) expect.soft((await tab(typed)).at(-1), typed).toEqual(word);
  expect(repo.has("ran")).toBe(false);
});
