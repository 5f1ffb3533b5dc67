import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { type Received, startModel } from "./support/model-server.js";
import { CLI, cloneOf, newRemote, type Project, ROOT, scratch } from "./support/project.js";

const TUTORIAL = readFileSync(join(ROOT, "docs/tutorial.md"), "utf8");

function sorter({ text, last }: Received) {
  if (text.includes("Explain") && last.includes("money"))
    return "billing, because the customer asks for a refund";
  if (last.includes("parcel")) return "shipping";
  return last.includes("crashes") ? "technical" : "billing";
}

/** A clone of a repo with no prompts, in which the package is installed. */
async function readersClone(remote: Project) {
  const bin = scratch();
  symlinkSync(CLI, join(bin, "prompts"));
  const { env } = await startModel(sorter);
  const clone = cloneOf(remote, { env: { ...env, PATH: bin + delimiter + process.env.PATH } });
  mkdirSync(join(clone.dir, "node_modules"));
  symlinkSync(ROOT, join(clone.dir, "node_modules/git-prompts"));
  return clone;
}

/** In what the tutorial shows, `…` stands for any text. */
function patternOf(shown: string) {
  const pieces = shown.split(/…\n?/).map((piece) => piece.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  return new RegExp(`^${pieces.join(".*")}$`, "s");
}

async function expectStep({ dir, env }: Project, command: string, shown: string) {
  const shell = spawn("bash", ["-c", `exec 2>&1; ${command}`], { cwd: dir, env, stdio: ["ignore", "pipe"] });
  const [printed, [exit]] = await Promise.all([text(shell.stdout), once(shell, "close")]);
  expect(printed, command).toMatch(patternOf(shown));
  expect(exit !== 0, `whether \`${command}\` fails`).toBe(/^(error|Worse):/m.test(shown));
}

test("the tutorial's commands print what it shows, and end with the first version in production", async () => {
  const remote = newRemote({ ".gitignore": "node_modules\n" });
  const clone = await readersClone(remote);

  for (const [, language, block] of TUTORIAL.matchAll(/```(\w+)\n(.*?)```/gs)) {
    // Any block but a transcript is a file, which its first line names.
    if (language !== "console") clone.write(/^\S+ (\S+)\n/.exec(block)[1], block);
    else
      for (const [, command, shown] of block.matchAll(/^\$ (.*)\n((?:[^$].*\n)*)/gm))
        await expectStep(clone, command, shown);
  }

  expect(await remote.resolve("triage")).toBe("1.0.2");
  expect(await remote.resolve("triage:production")).toBe("1.0.0");
});
