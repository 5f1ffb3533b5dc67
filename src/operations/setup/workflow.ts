import { posix } from "node:path";
import { parseDocument } from "yaml";
import { childOf, isObject, type Json, listIn } from "../../base/json.js";
import type { Repo } from "../../store/repo/repo.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import type { ReadFile } from "../../store/worktree/working-files.js";
import { githubWorkflow, gitlabWorkflow, type Project } from "./workflow-texts.js";

export type CiHost = "github" | "gitlab";

export interface WorkflowPlan {
  /** The file that has the jobs. */
  path: string;
  /** New texts by path. */
  files: Map<string, string>;
}

const GITHUB_FILE = ".github/workflows/prompts.yml";
const GITLAB_FILE = ".gitlab-ci.yml";
/** Where the jobs go when the repo has a pipeline already. */
const GITLAB_INCLUDE = ".gitlab/prompts.yml";

const INSTALL_BY_LOCK: Record<string, readonly string[]> = {
  "package-lock.json": ["npm ci"],
  "pnpm-lock.yaml": ["corepack enable", "pnpm install --frozen-lockfile"],
  "yarn.lock": ["corepack enable", "yarn install --frozen-lockfile"],
};

/** What to write for a host. It never replaces a workflow, and warns of what is left for the user to do. */
export async function planWorkflow(
  repo: Repo,
  host: CiHost,
  { dir, releaseBranch }: { dir: string; releaseBranch: string },
): Promise<WorkflowPlan> {
  const folders = dir.split("/").map((_, index, parts) => parts.slice(0, parts.length - index).join("/"));
  const manifests = [...folders, ""].flatMap((folder) =>
    ["package.json", ...Object.keys(INSTALL_BY_LOCK)].map((file) => posix.join(folder, file)),
  );
  const paths = [GITHUB_FILE, GITLAB_FILE, GITLAB_INCLUDE, ...manifests];
  const read = await (await CheckoutFiles.of(repo, { paths })).reader();
  const project = { releaseBranch, ...packageOf(repo, [...folders, ""], read) };
  return host === "github"
    ? unlessPresent(repo, read, GITHUB_FILE, githubWorkflow(project))
    : planGitlab(repo, read, project);
}

/** The nearest package that depends on git-prompts. `folders` lead from the prompts up to the root. */
function packageOf(repo: Repo, folders: readonly string[], read: ReadFile): Omit<Project, "releaseBranch"> {
  const found = folders.find((folder) => read(posix.join(folder, "package.json"))?.includes('"git-prompts"'));
  if (found === undefined)
    repo.warn(
      "the workflow installs this repo's packages, and no package.json here depends on git-prompts",
      "add it to devDependencies by its git URL or a committed tarball, and commit the lock file",
    );
  const packageDir = found ?? "";
  const [install = ["npm ci"]] = folders
    .slice(folders.indexOf(packageDir))
    .flatMap((folder) => Object.entries(INSTALL_BY_LOCK).filter(([lock]) => read(posix.join(folder, lock))))
    .map(([, commands]) => commands);
  return { packageDir, install };
}

function unlessPresent(repo: Repo, read: ReadFile, path: string, text: string): WorkflowPlan {
  const present = read(path)?.toString().replaceAll("\r\n", "\n");
  if (present !== undefined && present !== text)
    repo.warn(`${path} exists already, and stays as it is`, "remove it and run this again for a new one");
  return { path, files: new Map(present === undefined ? [[path, text]] : []) };
}

function planGitlab(repo: Repo, read: ReadFile, project: Project): WorkflowPlan {
  const pipeline = read(GITLAB_FILE)?.toString();
  if (pipeline === undefined || /\bprompts save\b/.test(pipeline))
    return unlessPresent(repo, read, GITLAB_FILE, gitlabWorkflow(project));

  // GitLab has tags of its own, which our strict reader would refuse.
  const document = parseDocument(pipeline, { logLevel: "silent" });
  const settings: Json = document.errors.length === 0 ? document.toJS({ maxAliasCount: -1 }) : null;
  const stages = listIn(childOf(settings, "stages")).filter((stage) => typeof stage === "string");
  const stage = stages.includes("test") ? undefined : stages.findLast((name) => !name.startsWith("."));
  const plan = unlessPresent(
    repo,
    read,
    GITLAB_INCLUDE,
    gitlabWorkflow(project, { prefix: "prompts-", stage }),
  );
  if (pipeline.includes(GITLAB_INCLUDE)) return plan;

  const addition = `${pipeline.endsWith("\n") ? "" : "\n"}\ninclude:\n  - local: ${GITLAB_INCLUDE}\n`;
  const extended = pipeline + (pipeline.includes("\r\n") ? addition.replaceAll("\n", "\r\n") : addition);
  // A second `include` is an error, as is an addition to a file in another style.
  if (isObject(settings) && parseDocument(extended, { logLevel: "silent" }).errors.length === 0)
    plan.files.set(GITLAB_FILE, extended);
  else
    repo.warn(
      `the jobs in ${GITLAB_INCLUDE} do not run until ${GITLAB_FILE} includes them`,
      `add \`- local: ${GITLAB_INCLUDE}\` to its \`include\``,
    );
  return plan;
}
