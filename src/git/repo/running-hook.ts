import { statSync } from "node:fs";
import { join } from "node:path";
import type { Layout } from "./location.js";

const COMMIT_HOOK = /(?<=[\s/=])(?:pre-commit|prepare-commit-msg|commit-msg|post-commit)(?=\s|$)/g;

/** For a process within a hook of `git commit`. Git gives each of them the same variables, and never says which it is. */
export async function isBeforeCommit({ gitDir, indexFile }: Layout): Promise<boolean> {
  const hook = await hookAmongAncestors();
  if (hook) return hook !== "post-commit";
  // Git writes the message's file once the index is final.
  const writtenAt = (file: string): number => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return writtenAt(indexFile) > writtenAt(join(gitDir, "COMMIT_EDITMSG"));
}

/** By the command lines between us and git. None names it after an `exec`, or where there is no `ps`. */
async function hookAmongAncestors(): Promise<string | undefined> {
  const { spawnSync } = await import("node:child_process");
  const { stdout } = spawnSync("ps", ["-Aww", "-o", "pid=", "-o", "ppid=", "-o", "args="], {
    encoding: "utf8",
  });
  const rows = (stdout ?? "").matchAll(/^ *(\d+) +(\d+) +(.*)$/gm);
  const processes = new Map(
    Array.from(rows, ([, pid, parent, line = ""]) => [Number(pid), { parent, line }]),
  );
  let hook: string | undefined;
  for (let at = processes.get(process.ppid); at; at = processes.get(Number(at.parent))) {
    if (/^(?:\S*\/)?git\s/.test(at.line)) return hook;
    hook = at.line.match(COMMIT_HOOK)?.at(-1) ?? hook;
    if (at.parent === "0") break;
  }
  return undefined;
}
