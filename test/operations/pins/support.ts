import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { newRepo, type Project } from "../../support/project.js";

export const SHARED = "scope: organization";

export function sha256(content: string) {
  return createHash("sha256").update(content).digest("hex");
}

export function lockOf(project: Project) {
  return parse(project.read("prompts.lock"));
}

export function indexOf(project: Project, dir = ".prompts") {
  return JSON.parse(project.read(`${dir}/index.json`));
}

/** Every file outside git's own folder, also beside the project, to show that a command wrote nothing. */
export function filesAround(project: Project) {
  const top = join(project.dir, "..");
  const paths = readdirSync(top, { recursive: true, encoding: "utf8" })
    .filter((path) => !/\.git([\\/]|$)/.test(path) && statSync(join(top, path)).isFile())
    .sort();
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(top, path), "utf8")]));
}

/** A repo with triage 1.0.0, pinned to its first major. */
export async function pinnedRepo() {
  const repo = newRepo();
  await repo.save("triage", "Sort {{ ticket }}.");
  await repo.ok("add", "triage@1.X.X");
  return repo;
}
