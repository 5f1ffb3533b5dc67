import { createHash } from "node:crypto";
import { newRepo, type Project } from "./project.js";

type Edit = (text: string) => string;

const RECORDS = ["prompts/triage.json", "last-change.json"];

const sha256 = (text: string) => createHash("sha256").update(text).digest("hex");

/** Makes the last save of triage what a release with other rules would have stored. Every digest stays sound. */
export function storeAs(repo: Project, version: string, edits: { yaml?: Edit; json?: Edit }) {
  repo.git("worktree", "add", "../ledger", "prompt-versions");
  const ledger = repo.with({}, "../ledger");
  const rules = new RegExp(`("version": ?"${version}"[^]*?)"rules": ?"\\w+",`);
  for (const record of RECORDS) ledger.write(record, ledger.read(record).replace(rules, "$1"));
  for (const [kind, edit] of Object.entries(edits)) {
    const path = `versions/triage/@${version}.${kind}`;
    const before = ledger.read(path);
    const after = edit(before);
    if (after === before) throw new Error(`the edit leaves ${path} as it is`);
    ledger.write(path, after);
    for (const record of RECORDS)
      ledger.write(record, ledger.read(record).replace(sha256(before), sha256(after)));
    if (kind !== "yaml") continue;
    repo.write("prompts/triage.prompt.yaml", after);
    repo.commitAll("Write the file as it was saved");
  }
  ledger.git("commit", "--all", "--amend", "--no-edit");
  repo.git("worktree", "remove", "../ledger");
}

/** triage 1.0.0, whose JSON has `ticket` as a dict, where today's rules read a str from its file. */
export async function repoWithOlderScan() {
  const repo = newRepo();
  await repo.save("triage", "Sort {{ ticket }} quickly.");
  storeAs(repo, "1.0.0", { json: (text) => text.replace('"str"', '"dict"') });
  return repo;
}
