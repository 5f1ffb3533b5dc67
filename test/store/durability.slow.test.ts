import { execFileSync, spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { CLI, ENGINES, newRepo } from "../support/project.js";

const CALLS = "trace=fsync,fdatasync,link,linkat,rename,renameat,renameat2";
const CASES = ENGINES.flatMap((engine) => [1, 60].map((files) => ({ engine, files })));

test.for(CASES)(
  "objects are on disk before a ref points to them ($engine engine, $files files)",
  ({ engine, files }, { skip }) => {
    skip(
      spawnSync("strace", ["-qq", "-e", "trace=none", "true"]).status !== 0,
      "strace is not installed, or may not trace",
    );
    const repo = newRepo({ PROMPTS_GIT: engine });
    for (let index = 0; index < files; index++) repo.writePrompt(`p${index}`, `Number ${index}.`);
    const save = [process.execPath, CLI, "save", "-m", "First", "--tag", "production"];
    execFileSync("strace", ["-f", "-y", "-qq", "-e", CALLS, "-o", "../trace", ...save], {
      cwd: repo.dir,
      env: repo.env,
    });

    const synced = new Set<string>();
    const steps: string[] = [];
    for (const line of repo.read("../trace").split("\n")) {
      const [, file] = /sync\(\d+<(.*?)>/.exec(line) ?? [];
      if (file) synced.add(file);
      const [from, to = ""] = Array.from(line.matchAll(/"(.*?)"/g), ([, path]) => resolve(repo.dir, path));
      if (/\/objects\/.*(?<!\.rev)$/.test(to)) steps.push(synced.has(from) ? "object" : `unsynced ${to}`);
      if (/\/refs\/heads\/.*(?<!\.lock)$/.test(to)) steps.push("ref");
    }
    expect(steps.join(" ")).toMatch(/^(object )+ref ref ref$/);
  },
);
