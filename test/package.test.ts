import { execFileSync } from "node:child_process";
import { cpSync, existsSync, symlinkSync } from "node:fs";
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

function tarball() {
  const clone = freshClone();
  symlinkSync(join(ROOT, "node_modules"), join(clone, "node_modules"));
  return join(clone, run(clone, "npm", "pack", "--silent").trim().split("\n").at(-1) ?? "");
}

const STORY = `
edit() { sed -i.old "$1" prompts/greeter.prompt.yaml && rm prompts/*.old; }
prompts init
prompts new greeter --model openai/gpt-4o-mini --temperature 1 --prompt "Greet {{ name }}."
prompts save -m "First draft"
edit 's/4o-mini/4o/'; prompts save -m "Bigger model"
edit 's/temperature: 1/temperature: 0.2/'; prompts save -m "Lower temperature"
edit 's/}}/}} in {{ language }}/'; prompts save -m "Any language"
prompts tag assign canary
prompts diff 1.2.0 2.0.0
prompts get greeter@1.X.X
prompts resolve greeter@1.X.X
prompts render greeter:canary --var name=Ada --var language=French --text
`;

test.each([
  ["a tarball, globally", tarball, ["--global"], "bin"],
  ["a git URL, globally", () => `git+file://${freshClone()}`, ["--global"], "bin"],
  ["a git URL", () => `git+file://${freshClone()}`, [], "node_modules/.bin"],
])(
  "installed from %s, it does the main job",
  (_, source, flags, bin) => {
    const prefix = scratch();
    run(prefix, "npm", "install", "--prefer-offline", "--no-audit", "--prefix", prefix, ...flags, source());
    const { dir, env } = newFolder({ PATH: join(prefix, bin) + delimiter + process.env.PATH });

    const printed = execFileSync("bash", ["-ec", STORY], { cwd: dir, env, encoding: "utf8", stdio: "pipe" });
    expect(printed).toMatch(
      /Saved greeter 2\.0\.0[\s\S]*callers must now pass language[\s\S]*\n1\.2\.0\nGreet Ada in French\.\n$/,
    );
  },
  900_000,
);
