import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { newFolder, newRepo, ROOT, scratch } from "./support/project.js";

const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });

/** The project's files as they are now, committed in a repo of their own, so that building there disturbs no other test. */
function freshClone() {
  const clone = newRepo();
  for (const path of run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split(
    "\0",
  )) {
    if (path && existsSync(join(ROOT, path))) cpSync(join(ROOT, path), join(clone.dir, path));
  }
  clone.commitAll("Everything");
  return clone.dir;
}

const [, FROM_INSTALL_ON] = readFileSync(join(ROOT, "README.md"), "utf8").split("## Install\n");
const blockOf = (language: string) => FROM_INSTALL_ON.split(`\`\`\`${language}\n`)[1].split("```")[0];

/** Types the README's transcript into a shell, and expects what it shows. */
function expectTranscript(bin: string) {
  const { dir, env } = newFolder({ PATH: bin + delimiter + process.env.PATH, COLUMNS: "72" });
  const printed = Array.from(blockOf("console").matchAll(/^\$ (.*)/gm), ([line, command]) => {
    return `${line}\n${execFileSync("bash", ["-c", `${command} 2>&1`], { cwd: dir, env, encoding: "utf8" })}`;
  });
  expect(printed.join("").replace(dir, "/tmp/shop")).toBe(blockOf("console"));
}

test("from a fresh clone, the README's commands show the demo, install the tarball and do the main job", () => {
  const [demo, tests, install] = blockOf("sh").split("\n");
  expect(tests).toMatch(/^npm ci && npm test /);
  const prefix = scratch();

  const shown = execFileSync("bash", ["-ec", `${demo}\n${install}`], {
    cwd: freshClone(),
    env: { ...process.env, npm_config_prefix: prefix, TMPDIR: scratch() },
    encoding: "utf8",
    stdio: "pipe",
  });
  expect(shown).toMatch(/Saved triage 2\.0\.0[\s\S]*callers must now pass language/);
  expectTranscript(join(prefix, "bin"));
}, 900_000);

test.each([
  ["in a project", [], "node_modules/.bin"],
  ["globally", ["--global"], "bin"],
])(
  "installed from a git URL %s, it does the main job",
  (_, flags, bin) => {
    const prefix = scratch();
    run(prefix, "npm", "install", "--no-audit", "--prefix", prefix, ...flags, `git+file://${freshClone()}`);
    expectTranscript(join(prefix, bin));
  },
  900_000,
);
