import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { describeProblem, InvalidError, NotFoundError, type Problem } from "../../base/errors.js";
import type { JsonObject } from "../../base/json.js";
import { byText, count, listOf } from "../../base/text.js";
import { FRAGMENT_SUFFIX } from "../../core/fragments/names.js";
import type { Vendor } from "../../formats/dumps.js";
import { languageCalled } from "../../formats/files/languages.js";
import type { Repo } from "../../store/repo/repo.js";
import { type DumpOptions, promptsInDump } from "./convert.js";
import type { IncomingPrompt } from "./incoming.js";
import { Partials } from "./partials.js";
import { type Format, type Found, nameOfFile, type Read, readFile } from "./read-file.js";

/** What is taken from a folder, besides templates. A file that is named is read whatever it is called. */
const TAKEN = /\.(?:txt|md|markdown|json|prompt\.ya?ml|prompty?|liquid)$/i;
/** Other YAML is taken only if it is LangChain's or Semantic Kernel's. */
const YAML_MARK = /^(?:_type|input_variables|template_format|execution_settings):/m;
/** Dotprompt's name for a partial. */
const PARTIAL = /(?:^|[/\\])_[^/\\]*\.prompt$/i;

export interface FileOptions extends Pick<DumpOptions, "keepIds"> {
  cwd: string;
  from?: Format;
  into?: string;
}

/** Reads every file before anything is imported, and reports all that are at fault together. */
export function readPaths(repo: Repo, paths: readonly string[], options: FileOptions): IncomingPrompt[] {
  const { cwd, from } = options;
  const partials = new Partials(cwd, options.into);
  const files = paths.flatMap((path) => filesAt(repo, path, cwd));
  const outcomes = files.map((file) => {
    try {
      return {
        file,
        read: partials.reading(file, (include) => readFile(file, { repo, cwd, from, include })),
      };
    } catch (error) {
      if (!(error instanceof InvalidError)) throw error;
      return {
        file,
        problems: error.problems.map((problem) => ({ ...problem, file: problem.file || file.path })),
      };
    }
  });
  const prompts = outcomes.filter(({ file }) => !partials.isIncluded(file));
  const problems = (prompts.length > 0 ? prompts : outcomes).flatMap(
    (outcome): Problem[] => outcome.problems ?? [],
  );
  // A fault in a partial is met once for each file that includes it.
  const distinct = new Map(problems.map((problem) => [describeProblem(problem), problem]));
  if (distinct.size > 0) throw new InvalidError([...distinct.values()]);
  return gathered(
    prompts.flatMap(({ read }) => read ?? []),
    options,
  );
}

function gathered(all: readonly Read[], options: DumpOptions): IncomingPrompt[] {
  const dumps = new Map<Vendor, JsonObject[]>();
  for (const read of all)
    if ("vendor" in read) dumps.set(read.vendor, [...(dumps.get(read.vendor) ?? []), ...read.items]);
  return [
    ...all.filter((read) => "revisions" in read),
    ...[...dumps].flatMap(([vendor, items]) => promptsInDump(vendor, { items, skipped: [] }, options)),
  ];
}

function filesAt(repo: Repo, path: string, cwd: string): Found[] {
  if (!statSync(resolve(cwd, path), { throwIfNoEntry: false })?.isDirectory())
    return [{ path, name: nameOfFile(basename(path)), root: dirname(path) }];
  const below = (folder: string): string[] =>
    readdirSync(resolve(cwd, path, folder), { withFileTypes: true })
      .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
      .flatMap((entry) => (entry.isDirectory() ? below(`${folder}${entry.name}/`) : folder + entry.name));
  const all = below("").sort(byText);
  const isMarked = (file: string): boolean =>
    /\.ya?ml$/i.test(file) && YAML_MARK.test(readFileSync(resolve(cwd, path, file), "utf8"));
  const isTaken = (file: string): boolean =>
    (TAKEN.test(file) || languageCalled(extname(file).slice(1)) !== undefined || isMarked(file)) &&
    !/(?:^|\/)readme\.\w+$/i.test(file);
  const visible = all.filter((file) => !PARTIAL.test(file) && !FRAGMENT_SUFFIX.test(file));
  const [taken, others] = [visible.filter(isTaken), visible.filter((file) => !isTaken(file))];
  const hint = "name a file to import it, whatever it is called";
  if (taken.length === 0) {
    const only = others.length > 0 ? `, only ${listOf(others)}` : "";
    throw new NotFoundError(`${path} holds no file of a kind that import knows${only}`, { hint });
  }
  if (others.length > 0)
    repo.note(`left out ${count(others.length, "file")} in ${path}: ${listOf(others)}`, hint);
  return taken.map((file) => ({ path: join(path, file), name: nameOfFile(file), root: path }));
}
