// Makes .tools/python, the environment with all the Python that tests need. With arguments, it then runs that
// module there: `npm run python -- pytest python`.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const REQUIREMENTS = join(ROOT, "python", "requirements-test.txt");
const ENVIRONMENT = join(ROOT, ".tools", "python");
const INSTALLED = join(ENVIRONMENT, "installed.txt");
const PYTHON = join(ENVIRONMENT, "bin", "python");

function run(program: string, args: string[], advice?: string): void {
  const { status } = spawnSync(program, args, { stdio: "inherit" });
  if (status === 0) return;
  if (advice) console.error(advice);
  process.exit(status ?? 1);
}

const wanted = readFileSync(REQUIREMENTS, "utf8");
if (!existsSync(INSTALLED) || readFileSync(INSTALLED, "utf8") !== wanted) {
  const advice = "The tests need Python 3.10 or newer as python3, with venv (on Debian: python3-venv).";
  run("python3", ["-c", "import sys, ensurepip; sys.exit(sys.version_info < (3, 10))"], advice);
  run("python3", ["-m", "venv", ENVIRONMENT], advice);
  run(PYTHON, ["-m", "pip", "install", "--quiet", "--no-deps", "--requirement", REQUIREMENTS]);
  writeFileSync(INSTALLED, wanted);
}
if (process.argv.length > 2) run(PYTHON, ["-m", ...process.argv.slice(2)]);
