import { decodeText } from "../../base/encoding.js";
import { InvalidError } from "../../base/errors.js";
import { childOf, isObject } from "../../base/json.js";
import { Report } from "../../core/parse/report.js";
import { nameFault } from "../../core/version/prompt-name.js";
import { readYaml, withLineFeeds } from "../../core/yaml/read.js";
import { writeYaml } from "../../core/yaml/write.js";
import { SHAPES, type Target } from "../ledger/records.js";
import type { Repo } from "../repo/repo.js";
import { diskReader, type ReadFile, refuseLinks } from "../worktree/working-files.js";

export const LOCK_FILE = "prompts.lock";
const FORMAT = 1;

const HEADER = "# Written by `prompts install`. Commit it, and change it with `prompts update`.\n";
export const RESTORE_LOCK = `get the last good one back from git, or delete ${LOCK_FILE} and run \`prompts install\` to lock every pin anew`;

/** One conflict of a git merge, with our side and theirs. The common base, where git shows it, is skipped. */
const CONFLICT = /^<{7}.*\n([\s\S]*?)(?:^\|{7}.*\n[\s\S]*?)?^={7}\n([\s\S]*?)^>{7}.*\n/gm;

export interface Locked extends Target {
  /** The source's name, not its URL: that may hold a credential, or a path of one machine. */
  source: string | null;
}

export interface Lock {
  /** By `name@selector`. */
  entries: Map<string, Locked & { line?: number }>;
  /** The line of the first conflict marker that a merge left. */
  conflictAt?: number;
}

/** Of a lock with conflict markers, it gives every entry that the two sides do not dispute. */
export function readLock(repo: Repo, read: ReadFile = diskReader(repo)): Lock | undefined {
  refuseLinks(repo, LOCK_FILE);
  const bytes = read(LOCK_FILE);
  if (!bytes) return undefined;
  const text = withLineFeeds(decodeText(bytes, LOCK_FILE));
  const conflict = text.search(CONFLICT);
  if (conflict < 0) return { entries: parse(text) };

  const entries = parse(text.replace(CONFLICT, "$1"));
  for (const [key, theirs] of parse(text.replace(CONFLICT, "$2"))) {
    if (!entries.has(key)) entries.set(key, theirs);
    else if (entries.get(key)?.id !== theirs.id) entries.delete(key);
  }
  return { entries, conflictAt: text.slice(0, conflict).split("\n").length };
}

/** Sorted, with lines that never change between any two entries: git then merges edits to neighbours. */
export function lockText(entries: ReadonlyMap<string, Locked>): string {
  const blocks = [...entries]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, { version, id, digest, source }]) => writeYaml({ [key]: { version, id, digest, source } }));
  return [`${HEADER}format: ${FORMAT}\n`, ...blocks].join("\n");
}

function parse(text: string): Lock["entries"] {
  const yaml = readLockYaml(text);
  const report: Report = new Report(LOCK_FILE, yaml);
  const format = childOf(yaml.value, "format");
  if (typeof format === "number" && format > FORMAT) {
    const message = `it is in format ${format}, and this release reads up to format ${FORMAT}`;
    report.refuse(["format"], message, "upgrade git-prompts");
  }
  if (!isObject(yaml.value) || format !== FORMAT) report.refuse([], "it names no format", RESTORE_LOCK);

  const entries: Lock["entries"] = new Map();
  for (const [key, entry] of Object.entries(yaml.value)) {
    if (key === "format") continue;
    const [name = "", selector] = key.split("@");
    const source = childOf(entry, "source") ?? null;
    const fault = selector ? nameFault(name) : "it has no range or tag";
    if (fault) report.error([key], `${key} cannot be a pin: ${fault}`, RESTORE_LOCK);
    else if (!isTarget(entry) || (source !== null && typeof source !== "string"))
      report.error([key], `${key} needs a valid version, id, digest and source`, RESTORE_LOCK);
    else entries.set(key.normalize("NFC"), { ...entry, source, line: yaml.locate([key]).line });
  }
  report.throwIfInvalid();
  return entries;
}

function isTarget(value: unknown): value is Target {
  return SHAPES.target(value);
}

/** Advice on writing YAML is of no use for a file that nobody writes by hand. */
function readLockYaml(text: string): ReturnType<typeof readYaml> {
  try {
    return readYaml(text, LOCK_FILE);
  } catch (error) {
    if (!(error instanceof InvalidError)) throw error;
    throw new InvalidError(error.problems.map((problem) => ({ ...problem, hint: RESTORE_LOCK })));
  }
}
