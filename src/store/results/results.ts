import { StorageError } from "../../base/errors.js";
import { byText } from "../../base/text.js";
import type { Run } from "../../core/results/run.js";
import { Draft } from "../../git/model/draft.js";
import { forkOf, type Step } from "../../git/model/history.js";
import { fileAt, filesUnder } from "../../git/model/trees.js";
import type { Oid } from "../../git/model/types.js";
import { Branch } from "../ledger/branch.js";
import { SHAPES } from "../ledger/records.js";
import { damaged, decode } from "../ledger/shape.js";
import type { Repo } from "../repo/repo.js";
import { filesNotIn } from "../sync/changed-files.js";
import { LOCAL, type Sides, trackingPrefix } from "../sync/refs.js";
import { FORMAT_FILE, folderOf, RESULTS_BRANCH, RESULTS_FORMAT, RUN_SHAPE, timeOf } from "./format.js";

export const RESULTS_REF = LOCAL + RESULTS_BRANCH;
/** The published commit that the local branch was last based on. Only what came after it is this clone's own. */
export const RESULTS_MARK = "refs/prompts/published-evals";

export interface RunFile {
  path: string;
  oid: Oid;
  suiteDigest: string;
  time: number;
}

/**
 * The recorded runs at one moment: what the remote had when it was last fetched, with this clone's own on top.
 * So a run that the remote has dropped is gone here too, and no clone brings it back.
 */
export class Results {
  private constructor(
    readonly repo: Repo,
    readonly sides: Sides,
    readonly branch: Branch,
    /** Why a branch of this name is left alone. */
    readonly obstacle: StorageError | undefined,
  ) {}

  static async open(repo: Repo, draft = new Draft(repo.git)): Promise<Results> {
    const { remote } = repo;
    const sides = await resultSides(repo);
    const obstacle =
      (await obstacleAt(draft, sides.local, RESULTS_BRANCH)) ??
      (await obstacleAt(draft, sides.published, `${remote}/${RESULTS_BRANCH}`));
    if (obstacle) return new Results(repo, sides, await Branch.at(draft, undefined), obstacle);
    const branch = remote === undefined ? await Branch.at(draft, sides.local) : await combine(draft, sides);
    return new Results(repo, sides, branch, undefined);
  }

  /** The runs of a text, on one suite or on all, newest first. One that is damaged is named and passed over. */
  async *runs(digest: string, suiteDigest?: string): AsyncGenerator<Run> {
    for (const file of await this.files(digest, suiteDigest)) {
      try {
        yield await this.read(file.path, file.oid);
      } catch (error) {
        if (!(error instanceof StorageError)) throw error;
        this.repo.warn(error.message, error.hint);
      }
    }
  }

  /** Newest first. */
  async files(digest: string, suiteDigest?: string): Promise<RunFile[]> {
    const folder = folderOf(digest, suiteDigest);
    const files = [...(await filesUnder(this.branch.draft, this.branch.tree, folder))].flatMap(
      ([below, oid]) => {
        const path = `${folder}/${below}`;
        const [suite = "", name = ""] = path.split("/").slice(3);
        const time = timeOf(name);
        return time === undefined ? [] : { path, oid, suiteDigest: suite, time };
      },
    );
    return files.sort((a, b) => b.time - a.time || byText(b.path, a.path));
  }

  async read(path: string, oid: Oid): Promise<Run> {
    const place = `${RESULTS_BRANCH}:${path}`;
    const run = decode<Run>(await this.branch.draft.blob(oid), RUN_SHAPE, place);
    if (path.startsWith(`${folderOf(run.digest, run.suiteDigest)}/`)) return run;
    throw damaged(place, "it is the run of another prompt or suite");
  }
}

export async function resultSides({ git, remote }: Repo): Promise<Sides> {
  return {
    local: await git.readRef(RESULTS_REF),
    mark: await git.readRef(RESULTS_MARK),
    published: remote && (await git.readRef(trackingPrefix(remote) + RESULTS_BRANCH)),
  };
}

export async function obstacleAt(
  draft: Draft,
  tip: Oid | undefined,
  name: string,
): Promise<StorageError | undefined> {
  if (tip === undefined) return undefined;
  const { tree } = await draft.commit(tip);
  const marker = await fileAt(draft, tree, FORMAT_FILE);
  if (!marker) {
    const isEmpty = [...(await draft.tree(tree)).values()].length === 0;
    return isEmpty
      ? undefined
      : new StorageError(`the branch ${name} does not hold the results of evals`, {
          hint: "give that branch another name",
        });
  }
  try {
    const { format } = decode<{ format: number }>(marker, SHAPES.format, `${name}:${FORMAT_FILE}`);
    if (format <= RESULTS_FORMAT) return undefined;
    return new StorageError(`${name} is in format ${format}, and this release reads ${RESULTS_FORMAT}`, {
      hint: "upgrade git-prompts",
    });
  } catch (error) {
    if (!(error instanceof StorageError)) throw error;
    return new StorageError(error.message, { hint: `it should hold { "format": ${RESULTS_FORMAT} }` });
  }
}

async function combine(draft: Draft, { local, published, mark }: Sides): Promise<Branch> {
  const { ours, theirs } = await forkOf(draft, local, local && (mark ?? published));
  const isOnTop = ours.length > 0 && theirs.length === 0 && (mark ?? published) === published;
  const branch = await Branch.at(draft, isOnTop ? local : published);
  if (!isOnTop) for (const step of ours) await replay(branch, step);
  return branch;
}

/** No two runs share a path, so nothing can conflict. */
async function replay(branch: Branch, step: Step): Promise<void> {
  const { draft } = branch;
  const before = step.parents[0] && (await draft.findCommit(step.parents[0]))?.tree;
  const removed = [...(await filesNotIn(draft, before, step.tree, "")).keys()];
  const changes = new Map<string, Oid | undefined>([
    ...removed.map((path) => [path, undefined] as const),
    ...(await filesNotIn(draft, step.tree, before, "")),
  ]);
  for (const [path, oid] of changes) if ((await branch.oidOf(path)) === oid) changes.delete(path);
  if (changes.size === 0) return;
  for (const [path, oid] of changes) branch.link(path, oid);
  markFormat(branch);
  await branch.commit(step.message, step);
}

export function markFormat(branch: Branch): void {
  branch.write(FORMAT_FILE, `{ "format": ${RESULTS_FORMAT} }\n`);
}
