// Makes the Python environments that tests need, in .tools. With arguments, it makes only the first and runs
// that module there: `npm run python -- pytest python`.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

function run(program: string, args: string[], advice?: string): void {
  const { status } = spawnSync(program, args, { stdio: "inherit" });
  if (status === 0) return;
  if (advice) console.error(advice);
  process.exit(status ?? 1);
}

/** Gives the environment's `python`. */
function install(name: string, requirementsFile: string): string {
  const environment = join(ROOT, ".tools", name);
  const requirements = join(ROOT, requirementsFile);
  const installed = join(environment, "installed.txt");
  const python = join(environment, "bin", "python");
  const wanted = readFileSync(requirements, "utf8");
  if (existsSync(installed) && readFileSync(installed, "utf8") === wanted) return python;

  const advice = "The tests need Python 3.10 or newer as python3, with venv (on Debian: python3-venv).";
  run("python3", ["-c", "import sys, ensurepip; sys.exit(sys.version_info < (3, 10))"], advice);
  run("python3", ["-m", "venv", environment], advice);
  run(python, ["-m", "pip", "install", "--quiet", "--no-deps", "--requirement", requirements]);
  writeFileSync(installed, wanted);
  return python;
}

const python = install("python", "python/requirements-test.txt");
if (process.argv.length > 2) run(python, ["-m", ...process.argv.slice(2)]);
else install("python-vendors", "test/server/vendors/requirements.txt");
