import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { shellWord } from "../src/base/text.js";

const cli = resolve("bin/prompts.js");
const repo = mkdtempSync(join(tmpdir(), "prompts-demo-"));
const triage = join(repo, "prompts/triage.prompt.yaml");

// The demo has an identity of its own, and takes no hooks or signing from the user's git config.
const env = {
  ...process.env,
  GIT_AUTHOR_NAME: "Dev",
  GIT_AUTHOR_EMAIL: "dev@example.com",
  GIT_CONFIG_GLOBAL: join(repo, "no-config"),
  GIT_CONFIG_NOSYSTEM: "1",
};

function prompts(...args: string[]): void {
  console.log(`\n$ prompts ${args.map(shellWord).join(" ")}`);
  const { status } = spawnSync(process.execPath, [cli, ...args], { cwd: repo, env, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

function edit(from: string, to: string): void {
  console.log(`\n# In triage.prompt.yaml, "${from}" becomes "${to}"`);
  writeFileSync(triage, readFileSync(triage, "utf8").replace(from, to));
}

cpSync("fixtures/prompts", join(repo, "prompts"), { recursive: true });
prompts("init");
prompts("save", "-m", "First drafts");
edit("gpt-4o-mini", "gpt-4o");
prompts("save", "-m", "Bigger model");
edit("temperature: 0.2", "temperature: 0");
prompts("save", "-m", "Lower temperature");
edit("queue's name", "queue's name in {{ language }}");
prompts("save", "-m", "Any language");
prompts("tag", "assign", "canary");
prompts("diff", "1.2.0", "2.0.0");
prompts("log", "triage");
prompts("get", "triage@1.X.X");
console.log(
  `\nThe scratch repo is ${repo}. To go on there: node bin/prompts.js -C ${shellWord(repo)} status`,
);
