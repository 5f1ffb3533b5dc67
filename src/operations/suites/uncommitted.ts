import { existsSync } from "node:fs";
import { join } from "node:path";
import type { FilePlan } from "../../core/plan/files.js";
import { SUITE_SUFFIX, suitePathsFor } from "../../core/suite/paths.js";
import { FEW } from "../../store/newest-versions.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Checkout, FileChange } from "../../store/worktree/checkout.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { type FoundFiles, listFolder, withSuffix } from "../../store/worktree/working-files.js";

export interface SuiteStatus {
  /** The prompt's. */
  name: string;
  path: string;
  /** Beside the last commit. `modified` may be so for its data file alone. */
  state: "committed" | "new" | "modified" | "removed" | "ignored";
  /** The files that a save would commit. */
  uncommitted: string[];
}

export interface SuitePlan extends Omit<SuiteStatus, "uncommitted"> {
  changes: FileChange[];
  /** Told at a glance, since a long suite is slow to parse. */
  mayHaveCommands: boolean;
}

/** The suites beside these prompts' files. The code that reads a suite is loaded only if there is one. */
export async function planSuites(
  repo: Repo,
  checkout: Checkout,
  prompts: readonly Pick<FilePlan, "name" | "path" | "state">[],
  listing?: FoundFiles,
): Promise<SuitePlan[]> {
  const found: { name: string; path: string }[] = [];
  const listed = prompts.length > FEW ? await suitePaths(repo, checkout, listing) : undefined;
  for (const { name, path: promptPath, state } of listed?.size === 0 ? [] : prompts) {
    if (state === "skipped" || state === "missing" || state === "stale") continue;
    for (const path of suitePathsFor(promptPath))
      if (listed?.has(path) ?? (existsSync(join(repo.root, path)) || (await checkout.blobAt(path))))
        found.push({ name, path });
  }
  if (found.length === 0) return [];

  const { dataFileIn, isPlainFile, isOurs } = await import("./mentions.js");
  const read = async (all: string[]): Promise<Map<string, Buffer>> => {
    const paths = all.filter((path) => isPlainFile(repo, path));
    return paths.length > 0 ? (await CheckoutFiles.of(repo, { paths })).read(paths) : new Map();
  };
  const suites = await read(found.map(({ path }) => path));
  const dataFiles = new Map(Array.from(suites, ([path, content]) => [path, dataFileIn({ path, content })]));
  const contents = new Map([
    ...suites,
    ...(await read([...dataFiles.values()].flatMap((path) => path ?? []))),
  ]);
  const untracked: string[] = [];
  for (const path of contents.keys()) if (!(await checkout.blobAt(path))) untracked.push(path);
  const ignored = new Set(untracked.length > 0 ? await repo.git.ignored(untracked) : []);

  const plans: SuitePlan[] = [];
  for (const { name, path } of found) {
    const [content, dataFile] = [contents.get(path), dataFiles.get(path)];
    if (!isPlainFile(repo, path) || (content && !isOurs({ path, content }))) continue;
    const changes: FileChange[] = [];
    for (const one of ignored.has(path)
      ? []
      : [path, ...(dataFile && contents.has(dataFile) ? [dataFile] : [])]) {
      const change = { path: one, content: contents.get(one) };
      if (!ignored.has(one) && !(await checkout.holds(change))) changes.push(change);
    }
    const edited = !content ? "removed" : untracked.includes(path) ? "new" : "modified";
    const state = ignored.has(path) ? "ignored" : changes.length > 0 ? edited : "committed";
    const mayHaveCommands = [content, contents.get(dataFile ?? path)].some((text) =>
      text?.includes("command"),
    );
    plans.push({ name, path, state, changes, mayHaveCommands });
  }
  return plans;
}

/** On the disk or in the last commit. For many prompts, one listing costs less than a look beside each. */
async function suitePaths(
  { root, config }: Repo,
  checkout: Checkout,
  listing = listFolder(root, config.dir),
): Promise<Set<string>> {
  const { files, links } = withSuffix(root, listing, SUITE_SUFFIX);
  return new Set([...files, ...links, ...(await checkout.pathsWith(config.dir, ".eval."))]);
}

export function suiteStatusOf({ name, path, state, changes }: SuitePlan): SuiteStatus {
  return { name, path, state, uncommitted: changes.map((change) => change.path) };
}

/** Two suites may share a data file. */
export function filesToCommit(plans: readonly SuitePlan[]): FileChange[] {
  return [
    ...new Map(plans.flatMap(({ changes }) => changes).map((change) => [change.path, change])).values(),
  ];
}
