import { InvalidError, NotFoundError, type Problem } from "../../base/errors.js";
import { firstLine, shellWord } from "../../base/text.js";
import type { Prompt } from "../../core/prompt/types.js";
import type { Bump } from "../../core/version/bump.js";
import { newest } from "../../core/version/version.js";
import { descendsFrom } from "../../git/model/history.js";
import type { Succession } from "../../store/ledger/new-version.js";
import { type PromptRecord, sha256, type VersionRecord } from "../../store/ledger/records.js";
import type { Store } from "../../store/store.js";
import type { Checkout } from "../../store/worktree/checkout.js";
import type { WorkingFile } from "../../store/worktree/working-files.js";
import type { Lineage } from "./lineage.js";

export type State =
  /** File, commit and newest version agree. */
  | "saved"
  | "new"
  | "modified"
  /** Committed with plain git, and not versioned yet. */
  | "committed"
  /** Only comments or layout changed: a commit, no version. */
  | "reformatted"
  | Exclude<Lineage, "follows">
  /** A leftover file of a prompt that was deleted or renamed. */
  | "stale"
  | "missing"
  /** The file of a prompt that is `missing` under its old name. */
  | "moved"
  /** It is ignored by git or a link, or its prompt's record is damaged. */
  | "skipped"
  | "invalid";

/** One prompt's file, and what saving it would do. */
export interface Finding {
  name: string;
  path: string;
  state: State;
  content?: Buffer;
  /** The file differs from the last commit's. */
  dirty: boolean;
  /** The version that it would build on. */
  current?: VersionRecord;
  /** Set where the file's meaning has changed. */
  edit?: Succession & { prompt: Prompt };
  /** Faults where the state is `invalid`, and otherwise warnings. */
  problems: Problem[];
  /** Why a save leaves it alone, and what to do. */
  advice?: { message: string; hint: string };
}

export interface AssessOptions {
  base?: string;
  bump?: Bump;
  /** Take a file that lacks the newest version's change. */
  force?: boolean;
  /** Names that the user means to take back into use. */
  revive: ReadonlySet<string>;
  /** Highest versions by name, where they are at hand. They spare an unchanged file the reading of its record. */
  heads?: ReadonlyMap<string, VersionRecord>;
}

export async function assess(
  store: Store,
  checkout: Checkout,
  file: WorkingFile,
  content: Buffer,
  options: AssessOptions,
): Promise<Finding> {
  const { name, path } = file;
  const dirty = !(await checkout.holds({ path, content }));
  const current =
    options.heads?.get(name) ?? newest((await store.ledger.record(name))?.versions ?? [], options.base);
  const unchanged: Finding = {
    name,
    path,
    content,
    dirty,
    current,
    problems: [],
    state: dirty ? "reformatted" : "saved",
  };
  if (current?.fileDigest === sha256(content)) return unchanged;
  const record = await store.ledger.record(name);
  if (record?.gone && !options.revive.has(name) && (await isLeftover(store, checkout, record, content))) {
    return { ...unchanged, state: "stale", advice: staleAdvice(record) };
  }

  // Only now is the parser needed, which a status of unchanged files never loads.
  const [{ parsePrompt }, { succession }] = await Promise.all([
    import("../../core/parse/parse.js"),
    import("../../store/ledger/new-version.js"),
  ]);
  let parsed: { prompt: Prompt; warnings: Problem[] };
  try {
    parsed = parsePrompt(content, path);
  } catch (error) {
    if (!(error instanceof InvalidError)) throw error;
    return { ...unchanged, state: "invalid", problems: [...error.problems] };
  }
  const { prompt, warnings: problems } = parsed;
  if (options.base !== undefined && !current) {
    throw new NotFoundError(`${name} has no version in line ${options.base}`, {
      hint: `see \`prompts log ${shellWord(name)}\``,
    });
  }
  const next = await succession(store.ledger, name, prompt, { parent: current, atLeast: options.bump });
  if (current && next.changes.length === 0) return { ...unchanged, problems };

  const changed: Finding = {
    ...unchanged,
    problems,
    edit: { ...next, prompt },
    state: current ? (dirty ? "modified" : "committed") : "new",
  };
  if (!record || !current || options.force) return changed;
  const { lineageOf } = await import("./lineage.js");
  const lineage = await lineageOf(store, checkout, { record, parent: current, path, prompt, dirty });
  if (lineage === "follows" || (lineage === "older-line" && options.base !== undefined)) return changed;
  return { ...changed, state: lineage, advice: ADVICE[lineage](shellWord(name), current, path) };
}

/** A deleted name never comes back by itself. One that was moved away does, with a file written since. */
async function isLeftover(
  { draft, ledger }: Store,
  checkout: Checkout,
  { name, gone }: PromptRecord,
  content: Buffer,
): Promise<boolean> {
  if (gone?.movedTo === undefined) return true;
  const digest = sha256(content);
  if ((await ledger.follow(name))?.versions.some(({ fileDigest }) => fileDigest === digest)) return true;
  return !!gone.commit && !(checkout.commit && (await descendsFrom(draft, checkout.commit, gone.commit)));
}

function staleAdvice({ name, gone }: PromptRecord): Finding["advice"] {
  return {
    message: `${name} was ${gone?.movedTo ? `renamed to ${gone.movedTo}` : "deleted"}, so its file is left out`,
    hint: `remove the file, or use the name again with \`prompts save ${shellWord(name)}\``,
  };
}

const ADVICE: Record<
  Exclude<Lineage, "follows">,
  (name: string, newest: VersionRecord, path: string) => Finding["advice"]
> = {
  superseded: (name, { version }) => ({
    message: `${name} is already superseded by ${version}, which comes from a later commit`,
    hint: "`git pull` brings that commit",
  }),
  behind: (name, { version, message, author, commit }, path) => ({
    message: `${path} lacks the change of ${version} (${JSON.stringify(firstLine(message))} by ${author.name})`,
    hint: `merge it with \`git pull\` or \`git merge ${commit.slice(0, 10)}\`, or by hand from \`prompts diff ${name}\`; \`prompts restore ${name}\` takes its text, and --force drops it`,
  }),
  "older-line": (name, { version }, path) => ({
    message: `${path} was last saved on an older line, so it lacks what ${version} has`,
    hint: `go on there with --base, or get the newest text back with \`prompts restore ${name}\`; --force makes this text the newest`,
  }),
};
