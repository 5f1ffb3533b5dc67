import { posix } from "node:path";
import { InvalidError, NotFoundError } from "../../base/errors.js";
import { dataText, readDataCases, readDataRows } from "../../core/suite/data-file.js";
import { commandsOf, digestText } from "../../core/suite/digest.js";
import { dataFormatOf, pathFromSuite, splitOption, suitePathsFor } from "../../core/suite/paths.js";
import type { Case, SuiteOutline } from "../../core/suite/suite.js";
import { readSuiteFile, readSuiteInPrompt, type SuiteFile } from "../../core/suite/suite-file.js";
import { sha256 } from "../../store/ledger/records.js";
import type { Repo } from "../../store/repo/repo.js";
import { readIgnored, type SuiteFiles, workingTree } from "./files.js";

export interface FoundFile {
  path: string;
  content: Buffer;
}

/** A suite, read but for the rows of a table. */
export interface OpenedSuite {
  outline: SuiteOutline;
  data: Case[] | { file: string; table: string };
}

/**
 * A prompt's suite without its cases, or nothing where it has none. Unlike `loadSuite` it needs no CSV parser,
 * so the library can call it.
 */
export async function findSuite(
  repo: Repo,
  name: string,
  files: SuiteFiles = workingTree(repo),
): Promise<SuiteOutline | undefined> {
  return (await openSuite(repo, name, files))?.outline;
}

export async function openSuite(
  repo: Repo,
  name: string,
  files: SuiteFiles,
): Promise<OpenedSuite | undefined> {
  const own = await suiteFileOf(files, name);
  const prompt = own ? undefined : await promptFileOf(files, name);
  const read = own
    ? readSuiteFile(own.content, own.path)
    : prompt && readSuiteInPrompt(prompt.content, prompt.path);
  if (!read) return undefined;

  const { file, settings } = read;
  const data = await readData(repo, files, read);
  const cases = Array.isArray(data) ? data : [];
  const standIns = new Map<string, string>();
  for (const [word, path] of await filesNamedBy(commandsOf(settings.evaluators, cases).flat(), file, files)) {
    const text = (await files.read(path))?.toString("latin1").replaceAll("\r\n", "\n");
    if (text !== undefined) standIns.set(word, splitOption(word)[0] + sha256(text));
  }
  const digest = sha256(digestText(settings, Array.isArray(data) ? data : data.table, standIns));
  return { outline: { file, ...(read.data && { dataFile: read.data.file }), digest, ...settings }, data };
}

export function promptPathIn({ dir }: SuiteFiles, name: string): string {
  return posix.join(dir, `${name}.prompt.yaml`);
}

export async function suiteFileOf(files: SuiteFiles, name: string): Promise<FoundFile | undefined> {
  const [first, second] = await readNamed(files, name, suitePathsFor);
  if (!first || !second) return first;
  const message = `${first.path} is the suite of ${name} too`;
  throw new InvalidError([{ file: second.path, message, hint: "keep one of the two" }]);
}

export async function promptFileOf(files: SuiteFiles, name: string): Promise<FoundFile | undefined> {
  return (await readNamed(files, name, (path) => [path, path.replace(/yaml$/, "yml")]))[0];
}

export async function requirePromptFile(files: SuiteFiles, name: string): Promise<FoundFile> {
  const file = await promptFileOf(files, name);
  if (file) return file;
  throw new NotFoundError(`there is no prompt file for ${name}`, { hint: "a suite lies beside that file" });
}

/** Those words of a suite's commands that name a tracked file, each with that file's path. */
export async function filesNamedBy(
  words: readonly string[],
  suiteFile: string,
  files: SuiteFiles,
): Promise<Map<string, string>> {
  const named = new Map<string, string>();
  for (const word of new Set(words)) {
    const path = pathFromSuite(suiteFile, splitOption(word)[1]);
    if (path !== undefined && (await files.isTracked(path))) named.set(word, path);
  }
  return named;
}

/** A name has its accents composed, but a file that came from macOS may have them apart. */
async function readNamed(
  files: SuiteFiles,
  name: string,
  pathsFor: (promptPath: string) => string[],
): Promise<FoundFile[]> {
  const found: FoundFile[] = [];
  for (const spelling of new Set([name, name.normalize("NFD")])) {
    for (const path of pathsFor(promptPathIn(files, spelling))) {
      const content = await files.read(path);
      if (content) found.push({ path, content });
    }
    if (found.length > 0) break;
  }
  return found;
}

async function readData(repo: Repo, files: SuiteFiles, suite: SuiteFile): Promise<OpenedSuite["data"]> {
  if (!suite.data) return suite.cases;
  const { file, line } = suite.data;
  const bytes = (await files.read(file)) ?? (await readIgnored(repo, file));
  if (!bytes) {
    const message = `there is no file ${file}${files.where}`;
    const hint = files.where ? "commit it with the suite" : "give its path from the suite's folder";
    throw new InvalidError([{ file: suite.file, line, message, hint }]);
  }
  const text = dataText(bytes, file);
  if (dataFormatOf(file) === "table") return { file, table: text };
  return readDataCases(readDataRows(text, file), suite.settings);
}
