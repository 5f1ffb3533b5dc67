import { describeProblem, type PromptsError, UsageError } from "../../base/errors.js";
import { type Face, type OptionValue, spellOption } from "../../base/faces.js";
import { shortName } from "../../git/model/ref-names.js";
import type { Git, Transfer } from "../../git/model/types.js";
import { openGit } from "../../git/open.js";
import { type Config, loadConfig } from "./config.js";

/** Something worth telling the user that is not the result. */
export interface Remark {
  level: "note" | "warning";
  message: string;
  hint?: string;
}

export interface RepoOptions {
  /** Who reads the messages. The command line by default. */
  face?: Face;
  /** Never fetch unasked. */
  offline?: boolean;
  /** Whether a partial clone fetches the objects that it lacks. By default it does, unless it is offline. */
  fetchesObjects?: boolean;
  onRemark?: (remark: Remark) => void;
  /** How transfers behave: progress, cancelling, running in the background. */
  transfer?: Omit<Transfer, "remote">;
}

/** A git repo with its prompt settings: what every operation works on. */
export class Repo {
  /** Why the last automatic fetch failed. A read that then finds nothing reports this. */
  fetchFailure: PromptsError | undefined;
  /** A mirror's way to open its twin with the other hash, which takes the place of `git` if the remote has that. */
  openTwin: (() => Promise<Git>) | undefined;

  private constructor(
    public git: Git,
    readonly config: Config,
    /** The remote that versions are shared through, if there is one. */
    readonly remote: string | undefined,
    readonly options: RepoOptions,
  ) {}

  static async open(dir: string, options: RepoOptions = {}): Promise<Repo> {
    return Repo.around(await openGit(dir), options);
  }

  /** Reads the settings anew, for a process that outlives an edit to them. */
  static async around(git: Git, options: RepoOptions = {}, given?: Config): Promise<Repo> {
    const config = given ?? (await loadConfig(git));
    const repo = new Repo(git, config, await findRemote(git, config), options);
    if (git.isPartial)
      git.fetchObject ??= async (oid) => (await import("./partial-clone.js")).fetchObject(repo, oid);
    for (const problem of config.warnings) repo.warn(describeProblem(problem), problem.hint);
    return repo;
  }

  /** The same repo under settings that are not written yet. */
  withConfig(config: Config): Repo {
    const repo = new Repo(this.git, config, this.remote, this.options);
    repo.fetchFailure = this.fetchFailure;
    return repo;
  }

  get root(): string {
    const { root, gitDir } = this.git.location;
    if (root !== undefined) return root;
    throw new UsageError(`${gitDir} is a bare repo, so it has no prompt files`, {
      hint: "work in a clone of it",
    });
  }

  get face(): Face {
    return this.options.face ?? "cli";
  }

  /** An option for a message, spelled as whoever asked would give it. */
  option(name: string, value?: OptionValue): string {
    return spellOption(this.face, name, value);
  }

  note(message: string, hint?: string): void {
    this.options.onRemark?.({ level: "note", message, hint });
  }

  warn(message: string, hint?: string): void {
    this.options.onRemark?.({ level: "warning", message, hint });
  }
}

/** The configured remote, else `origin`, else the one that the current branch follows. */
async function findRemote(git: Git, config: Config): Promise<string | undefined> {
  const exists = async (name: string | undefined): Promise<boolean> =>
    name !== undefined && (await git.config(`remote.${name}.url`)).length > 0;
  const wanted = config.remote ?? "origin";
  if (await exists(wanted)) return wanted;
  if (config.remote !== undefined) return undefined;

  const head = await git.readSymbolicRef("HEAD");
  const upstream = head && (await git.config(`branch.${shortName(head)}.remote`)).at(-1);
  return (await exists(upstream)) ? upstream : undefined;
}
