import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { shellWord } from "../src/base/text.js";

const cli = resolve("bin/prompts.js");
const repo = mkdtempSync(join(tmpdir(), "prompts-demo-"));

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
  const hasFoundSomething = args[0] === "eval" && status === 1;
  if (status !== 0 && !hasFoundSomething) process.exit(status ?? 1);
}

function edit(from: string, to: string, file = "triage.prompt.yaml"): void {
  console.log(`\n# In ${file}, "${from}" becomes "${to}"`);
  const path = join(repo, "prompts", file);
  writeFileSync(path, readFileSync(path, "utf8").replaceAll(from, to));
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

if (["OPENAI_API_KEY", "OPENAI_BASE_URL", "PROMPTS_MODEL_URL"].some((name) => process.env[name])) {
  edit("Acme", "Acme, language: English", "triage.eval.yaml");
  edit("and nothing else", "and say why");
  prompts("eval", "triage", "--against", "canary");
} else console.log("\nWith OPENAI_API_KEY or PROMPTS_MODEL_URL set, the demo goes on to an eval.");
console.log(
  `\nThe scratch repo is ${repo}. To go on there: node bin/prompts.js -C ${shellWord(repo)} status`,
);
