import { randomBytes } from "node:crypto";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parsePrompt } from "../src/core/parse/parse.js";
import { addVersion } from "../src/store/ledger/new-version.js";
import { Repo } from "../src/store/repo/repo.js";
import { transact } from "../src/store/transaction.js";
import { prompts, run, SCRATCH } from "./measure.js";

const TEMPLATE = readFileSync("fixtures/prompts/triage.prompt.yaml", "utf8");

export function promptText(mark: string): string {
  return TEMPLATE.replace("nothing else.", `nothing else. ${mark}`);
}

export function writePrompt(dir: string, name: string, text: string): void {
  writeFileSync(join(dir, "prompts", `${name}.prompt.yaml`), text);
}

export function emptyRepo(name: string): string {
  const dir = join(SCRATCH, name);
  rmSync(dir, { recursive: true, force: true });
  mkdirSync(join(dir, "prompts"), { recursive: true });
  run(dir, ["git", "init", "--quiet"]);
  return dir;
}

/** Prompts `p0`, `p1`, … with as many versions each, all under `production`. It uses the store directly, which takes seconds and not hours. */
export async function ledgerRepo(name: string, size: { prompts: number; versions: number }): Promise<string> {
  const dir = emptyRepo(name);
  const names = Array.from({ length: size.prompts }, (_, index) => `p${index}`);
  for (const prompt of names) writePrompt(dir, prompt, promptText(`${prompt} ${size.versions - 1}`));
  run(dir, ["git", "add", "-A"]);
  run(dir, ["git", "-c", "gc.auto=0", "commit", "--quiet", "-m", "Prompts"]);
  const commit = run(dir, ["git", "rev-parse", "HEAD"]).toString().trim();

  const repo = await Repo.open(dir);
  const author = { name: "Dev", email: "dev@example.com" };
  const parsed = parsePrompt(promptText("MARK"), "template").prompt;
  await transact(repo, { author }, async (tx) => {
    for (const prompt of names) {
      let parent: Awaited<ReturnType<typeof addVersion>>["version"] | undefined;
      for (let patch = 0; patch < size.versions; patch++) {
        const mark = `${prompt} ${patch}`;
        ({ version: parent } = await addVersion(tx.store.ledger, tx.writer, {
          name: prompt,
          prompt: JSON.parse(JSON.stringify(parsed).replace("MARK", mark)),
          file: Buffer.from(promptText(mark)),
          parent,
          changes: parent
            ? [{ path: "messages[0].content", kind: "changed", bump: "patch", before: "", after: "" }]
            : [],
          bump: parent ? "patch" : "major",
          version: `1.0.${patch}`,
          message: `Edit ${patch}`,
          author,
          createdAt: new Date().toISOString(),
          commit,
        }));
      }
      // Leaves the last commit small, as it is after an ordinary save.
      if (prompt === names.at(-2)) await tx.commitLedger();
    }
    await tx.commitLedger();
  });
  repo.git.close();
  run(dir, prompts("tag", "assign", "production", ...names));
  return dir;
}

/** A copy with every object loose, and packing turned off so that they stay so. */
export function loosened(packed: string): string {
  const dir = `${packed}-loose`;
  const packs = join(packed, ".git/objects/pack");
  cpSync(packed, dir, { recursive: true, filter: (path) => path !== packs });
  run(dir, ["git", "config", "gc.auto", "0"]);
  for (const pack of readdirSync(packs).filter((file) => file.endsWith(".pack"))) {
    run(dir, ["git", "unpack-objects", "-q"], { input: readFileSync(join(packs, pack)) });
  }
  return dir;
}

/** 50,000 tracked files of noise in one pack of 500 MB, and one prompt. */
export function hugeRepo(): string {
  const dir = emptyRepo("huge");
  const stream: Buffer[] = [
    Buffer.from("commit refs/heads/main\ncommitter Dev <dev@example.com> 1700000000 +0000\ndata 4\nBulk\n"),
  ];
  for (let index = 0; index < 50_000; index++) {
    stream.push(
      Buffer.from(`M 100644 inline src/module-${index % 500}/file-${index}.bin\ndata 10000\n`),
      randomBytes(10_000),
    );
  }
  run(dir, ["git", "-c", "core.compression=0", "fast-import", "--quiet", "--depth=0"], {
    input: Buffer.concat(stream),
  });
  run(dir, ["git", "reset", "--quiet", "--hard"]);
  writePrompt(dir, "p0", promptText("first"));
  run(dir, prompts("save", "-m", "First", "--tag", "production"));
  return dir;
}
