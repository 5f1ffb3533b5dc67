// Remakes docs/screenshot.png from the fixtures: npm run build && npx tsx scripts/screenshot.ts
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { launch } from "../test/web/chromium.js";

const cli = resolve("bin/prompts.js");
const home = mkdtempSync(join(tmpdir(), "prompts-screenshot-"));
const repo = join(home, "helpdesk");
const options = { cwd: repo, env: { PATH: process.env.PATH, HOME: home, GIT_CONFIG_NOSYSTEM: "1" } };

function prompts(...args: string[]): void {
  execFileSync(process.execPath, [cli, ...args], { ...options, stdio: "pipe" });
}

function save(message: string, edits: Record<string, string>): void {
  const file = join(repo, "prompts/triage.prompt.yaml");
  for (const [from, to] of Object.entries(edits))
    writeFileSync(file, readFileSync(file, "utf8").replace(from, to));
  prompts("save", "-m", message);
}

async function photograph(url: string): Promise<void> {
  const browser = await launch();
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    await page.goto(url);
    await page.getByText("Callers may break").waitFor();
    await page.screenshot({ path: "docs/screenshot.png" });
  } finally {
    await browser.close();
  }
}

process.on("exit", () => rmSync(home, { recursive: true, force: true }));
writeFileSync(join(home, ".gitconfig"), "[user]\nname = Dev\nemail = dev@example.com\n");
cpSync("fixtures/prompts", join(repo, "prompts"), { recursive: true });
prompts("init");
prompts("save", "-m", "First drafts", "--tag", "production");
save("Bigger model", { "gpt-4o-mini": "gpt-4o", "temperature: 0.2": "temperature: 0" });
save("Swap a queue, and tell the plan", {
  "{{ product }}.": "{{ product }}, on the {{ plan }} plan.",
  "account or other.": "security or other.",
  "nothing else.": "nothing else.\n      If two queues fit, choose the more urgent one.",
});
prompts("tag", "assign", "staging", "triage");

const ui = spawn(process.execPath, [cli, "ui", "--no-open", "--port", "0", "--json"], options);
const { url } = JSON.parse(String(await once(ui.stdout, "data")));
await photograph(`${url}/prompts/triage/compare?from=production&to=staging`).finally(() => ui.kill());
