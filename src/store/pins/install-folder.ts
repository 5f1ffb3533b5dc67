import { ConflictError, InvalidError } from "../../base/errors.js";
import { byName } from "../../base/text.js";
import {
  DEFAULT_INSTALL_DIR,
  INDEX_FILE,
  INDEX_FORMAT,
  type InstalledIndex,
  type InstalledVersion,
} from "../../core/version/installed.js";
import { nameFault } from "../../core/version/prompt-name.js";
import { compareVersions } from "../../core/version/version.js";
import { parentsOf } from "../../git/repo/files.js";
import { sha256 } from "../ledger/records.js";
import { fields, list, text, textThat } from "../ledger/shape.js";
import { CONFIG_FILE, folderInRepo } from "../repo/config.js";
import type { Repo } from "../repo/repo.js";
import type { FileChange } from "../worktree/checkout.js";
import { diskReader, type ReadFile, refuseLinks } from "../worktree/working-files.js";

/** A version to install. Of one name's versions, the first gets the plain file name. */
export interface Wanted {
  entry: Omit<InstalledVersion, "file">;
  json: Buffer;
  /** The digests of all the prompt's versions: a file with one of them is ours, even with no index. */
  digests: readonly string[];
}

export interface FolderPlan {
  installed: InstalledVersion[];
  /** Only what differs, with the index last. */
  changes: FileChange[];
  /** Files that no pin needs any more, and that someone has edited. */
  kept: string[];
  /** A merge left conflict markers in the index. */
  hadConflict: boolean;
}

/** What an earlier install wrote, by its index. */
interface Written {
  files: Set<string>;
  digests: Set<string>;
}

const isOwnFile = (file: string): boolean =>
  file.endsWith(".json") && nameFault(file.replace(/(@[\d.]+)?\.json$/, "")) === undefined;

const INDEX_SHAPE = fields({
  format: (format) => format === INDEX_FORMAT,
  prompts: list(fields({ file: textThat(isOwnFile), digest: text })),
});

export function installDirOf({ config }: Repo): string {
  const dir = folderInRepo("installDir", config.installDir ?? DEFAULT_INSTALL_DIR);
  if (dir !== "") return dir;
  const hint = `give the installed prompts a folder of their own, such as ${DEFAULT_INSTALL_DIR}`;
  throw new InvalidError([{ file: CONFIG_FILE, message: "installDir is the repo's root", hint }]);
}

/** What it takes for the folder to hold just these versions. It only reads, and refuses whatever is unsafe. */
export function planFolder(
  repo: Repo,
  wanted: readonly Wanted[],
  readFile: ReadFile = diskReader(repo),
): FolderPlan {
  const dir = installDirOf(repo);
  const read = (file: string): Buffer | undefined => {
    refuseLinks(repo, `${dir}/${file}`);
    return readFile(`${dir}/${file}`);
  };
  const oldIndex = read(INDEX_FILE);
  const hadConflict = hasConflict(oldIndex);
  const before =
    oldIndex && hadConflict
      ? onEitherSide(oldIndex)
      : namedIn(oldIndex ? entriesIn(repo, dir, readFile) : []);
  const placed = withFileNames(wanted);

  const plan: FolderPlan = { installed: [], changes: [], kept: [], hadConflict };
  const needed = new Set(placed.map(({ file }) => file));
  for (const file of before.files) {
    const content = needed.has(file) ? undefined : read(file);
    if (content && before.digests.has(sha256(content)))
      plan.changes.push({ path: `${dir}/${file}`, content: undefined });
    else if (content) plan.kept.push(`${dir}/${file}`);
  }
  for (const { entry, json, digests, file } of placed) {
    const [path, content] = [`${dir}/${file}`, read(file)];
    if (content && !before.files.has(file) && !digests.includes(sha256(content))) {
      throw new ConflictError(`${path} is in the way of ${entry.name}, and was not installed by prompts`, {
        hint: `move it away, or set another installDir in ${CONFIG_FILE}`,
      });
    }
    if (!content?.equals(json)) plan.changes.push({ path, content: json });
    plan.installed.push({ ...entry, file });
  }

  plan.installed.sort((a, b) => byName(a, b) || compareVersions(a.version, b.version));
  const index: InstalledIndex = { format: INDEX_FORMAT, prompts: plan.installed };
  const content = Buffer.from(`${JSON.stringify(index, null, 2)}\n`);
  if (oldIndex ? !oldIndex.equals(content) : placed.length > 0)
    plan.changes.push({ path: `${dir}/${INDEX_FILE}`, content });
  return plan;
}

/** A plain name is taken by the index, by another prompt's folder, and by one that differs only in case. */
function withFileNames(wanted: readonly Wanted[]): (Wanted & { file: string })[] {
  const taken = new Set([INDEX_FILE, ...wanted.flatMap(({ entry }) => parentsOf(entry.name.toLowerCase()))]);
  return wanted.map((one) => {
    const { name, version } = one.entry;
    const file = taken.has(`${name}.json`.toLowerCase()) ? `${name}@${version}.json` : `${name}.json`;
    taken.add(file.toLowerCase());
    return { ...one, file };
  });
}

function namedIn(entries: readonly InstalledVersion[]): Written {
  return {
    files: new Set(entries.map(({ file }) => file)),
    digests: new Set(entries.map(({ digest }) => digest)),
  };
}

function hasConflict(index: Buffer | undefined): boolean {
  const text = index?.toString() ?? "";
  return /^<{7} /m.test(text) && new RegExp(`^ {2}"format": ${INDEX_FORMAT},`, "m").test(text);
}

/** Git merges lines, so neither side need be JSON any more. But each field stands on a line of its own. */
function onEitherSide(index: Buffer): Written {
  const valuesOf = (field: string): string[] =>
    Array.from(
      index.toString().matchAll(new RegExp(`^ {6}"${field}": "([^"\\\\]*)"`, "gm")),
      ([, value = ""]) => value,
    );
  return { files: new Set(valuesOf("file").filter(isOwnFile)), digests: new Set(valuesOf("digest")) };
}

function parseIndex(bytes: Buffer | undefined): InstalledIndex | undefined {
  try {
    return bytes && JSON.parse(bytes.toString());
  } catch {
    return undefined;
  }
}

export function entriesIn(repo: Repo, dir: string, read: ReadFile = diskReader(repo)): InstalledVersion[] {
  const file = `${dir}/${INDEX_FILE}`;
  const bytes = read(file);
  const index = parseIndex(bytes);
  if (index && INDEX_SHAPE(index)) return index.prompts;
  if (hasConflict(bytes))
    throw new InvalidError([
      { file, message: "a merge left conflict markers in it", hint: "run `prompts install`" },
    ]);
  const isNewer = Number(index?.format) > INDEX_FORMAT;
  throw new InvalidError([
    isNewer
      ? { file, message: "a later release wrote it", hint: "upgrade git-prompts" }
      : {
          file,
          message: "it is not an index that `prompts install` wrote",
          hint: `delete it and run \`prompts install\`; if the file is your own, set another installDir in ${CONFIG_FILE}`,
        },
  ]);
}
