import { execFileSync, spawnSync } from "node:child_process";
import { delimiter, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { shellWord } from "../../src/base/text.js";
import { CLI, cloneOf, newFolder, newRemote, newRepo, type Project } from "../support/project.js";

const SHELLS = {
  bash: { start: "bash --norc", load: 'eval "$(prompts completion bash)"' },
  zsh: { start: "zsh -f", load: 'bindkey -e; eval "$(prompts completion zsh)"' },
  fish: { start: "fish --no-config", load: "prompts completion fish | source" },
};

const ODD_NAMES = ["a b", "it's", 'q"uote"', "x$(touch ran)`touch ran`!$HOME;*", "élan [1]"];

async function stocked() {
  const repo = newRepo();
  for (const name of ODD_NAMES) repo.writePrompt(name, "Hi");
  repo.writePrompt("triage", "One");
  await repo.ok("save", "-m", "First: $(touch ran)");
  await repo.save("triage", "Two {{ a }}");
  await repo.ok("tag", "assign", "production", "triage", "a b");
  return repo;
}

/** What the callback offers at the end of a line. */
async function offered(project: Project, line: string) {
  const { exit, stdout, stderr } = await project.prompts("__complete", "fish", `prompts ${line}`);
  expect({ exit, stderr }).toEqual({ exit: 0, stderr: "" });
  const [kind, ...lines] = stdout.trimEnd().split("\n");
  return kind === "words" ? lines.map((candidate) => candidate.split("\t")[0]) : kind;
}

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

test("each place on the line offers its own kind of word", async () => {
  const repo = await stocked();
  repo.writePrompt("tray", "Gone soon");
  await repo.ok("save", "-m", "Add");
  await repo.ok("delete", "tray", "--yes");
  repo.writePrompt("trial", "Not saved yet");
  const cases = {
    "save tr": ["triage", "trial"],
    "save -m get ": expect.arrayContaining(["triage"]),
    "save -m ": [],
    "save --tag ": ["production", "staging"],
    "get triage@": ["triage@2.0.0", "triage@1.0.0"],
    "get triage:": ["triage:production", "triage:latest"],
    "get triage ": [],
    "get nothing@": [],
    "diff triage ": ["2.0.0", "1.0.0", "production", "latest"],
    "mv triage ": [],
    "--json tag promote staging p": ["production"],
    "tag assign staging it\\'s triage@1": ["triage@1.0.0"],
    "render --vars ": "files",
    "completion ": ["bash", "zsh", "fish"],
    "help sav": ["save"],
    _: [],
  };
  for (const [line, words] of Object.entries(cases)) expect(await offered(repo, line), line).toEqual(words);
  expect(await repo.ok("--help")).not.toContain("__complete");
});

test("-C is honoured, and a folder that is no repo offers nothing, silently", async () => {
  const repo = newRepo();
  await repo.save("triage", "One");
  const elsewhere = newFolder({ SHOP: repo.dir });
  for (const line of [`-C '${repo.dir}' get t`, "get -C $SHOP t"])
    expect(await offered(elsewhere, line)).toEqual(["triage"]);
  expect(await offered(elsewhere, "get t")).toBe("");
  expect(await offered(elsewhere, "-C missing get t")).toBe("");
});

test("it never fetches, even where any command would", async () => {
  const remote = newRemote();
  const [author, runner] = [cloneOf(remote), cloneOf(remote, { env: { CI: "true" } })];
  await author.save("triage", "One");
  await author.ok("push");
  expect(await offered(runner, "get triage@")).toEqual([]);
  await runner.ok("list");
  expect(await offered(runner, "get triage@")).toEqual(["triage@1.0.0"]);
});

test("an unknown shell is wrong usage", async () => {
  const { exit, stderr } = await newFolder().prompts("completion", "csh");
  expect([exit, stderr]).toEqual([2, expect.stringContaining("bash, zsh and fish")]);
});
