import { NotFoundError, type Problem } from "../../base/errors.js";
import { includedBy } from "../../core/fragments/expand.js";
import type { Reading } from "../../core/parse/read-prompt.js";
import type { PromptFile } from "../../core/plan/facts.js";
import type { Repo } from "../../store/repo/repo.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { examineFragment } from "../fragments/alone.js";
import { fragmentNameFrom, pathFromRoot, readPromptNamed } from "../read/files.js";
import { type Context, lazyContext, readPromptFile } from "../read/prompt-file.js";
import { noteStrayFiles } from "../read/stray-files.js";
import { nameOfSuite, validateSuites } from "../suites/validate.js";

export interface Verdict {
  file: string;
  errors: Problem[];
  warnings: Problem[];
  notes: Problem[];
}

export function verdictOf(file: string, reading: Reading): Verdict {
  if (!reading.isValid) return { file, errors: reading.errors, warnings: [], notes: [] };
  return { file, errors: [], warnings: reading.warnings, notes: reading.notes };
}

export async function validateFile(
  context: Context,
  file: PromptFile,
  content: Uint8Array,
): Promise<Verdict> {
  return verdictOf(file.path, await readPromptFile(context, file, new Map([[file.path, content]])));
}

export async function validateAll(repo: Repo): Promise<Verdict[]> {
  await noteStrayFiles(repo);
  const source = await CheckoutFiles.of(repo);
  const files = source.prompts();
  const contents = await source.read(files.filter(({ fault }) => !fault).map(({ path }) => path));
  const fragments = await source.fragments();
  const context = { ...lazyContext(repo), fragments };
  const unused = new Set(fragments.files.keys());
  const verdicts: Verdict[] = [];
  for (const file of files) {
    const { path, fault, isLink } = file;
    if (fault) {
      verdicts.push({
        file: path,
        errors: isLink ? [] : [fault],
        warnings: isLink ? [fault] : [],
        notes: [],
      });
      continue;
    }
    const reading = await readPromptFile(context, file, contents);
    for (const name of includedBy(reading.includes ?? []).keys()) unused.delete(name);
    verdicts.push(verdictOf(path, reading));
  }
  // The prompts that use a fragment have told of its faults, and those of any other harm nothing yet.
  for (const name of fragments.files.keys()) {
    const warnings = unused.has(name) ? examineFragment(name, fragments).errors : [];
    verdicts.push({ file: fragments.pathOf(name), errors: [], warnings, notes: [] });
  }
  return [...verdicts, ...(await validateSuites(repo))];
}

/** A prompt and its suite, or else a fragment. Nothing where no file has that name. */
export async function validateNamed(repo: Repo, name: string): Promise<Verdict[] | undefined> {
  const found = await readPromptNamed(repo, name);
  if (!found) return validateFragment(repo, name);
  const verdict = await validateFile(lazyContext(repo), found.file, found.content);
  return [verdict, ...(await validateSuites(repo, { names: [name] }))];
}

/** A fragment by the path that the user typed. */
export async function validateFragmentAt(repo: Repo, word: string, cwd: string): Promise<Verdict[]> {
  const verdicts = await validateFragment(repo, fragmentNameFrom(repo, word, cwd));
  if (verdicts) return verdicts;
  throw new NotFoundError(`there is no fragment at ${word}`, {
    hint: "`prompts status` lists the fragments",
  });
}

async function validateFragment(repo: Repo, name: string): Promise<Verdict[] | undefined> {
  const fragments = await (await CheckoutFiles.of(repo)).fragments();
  if (!fragments.files.has(name)) return undefined;
  return [{ file: fragments.pathOf(name), ...examineFragment(name, fragments), notes: [] }];
}

/** A suite by the path that the user typed. */
export async function validateSuiteAt(repo: Repo, word: string, cwd: string): Promise<Verdict[]> {
  const name = nameOfSuite(repo, pathFromRoot(repo, word, cwd));
  const verdicts = name === undefined ? [] : await validateSuites(repo, { names: [name] });
  if (verdicts.length > 0) return verdicts;
  throw new NotFoundError(`there is no suite at ${word}`, {
    hint: `a suite lies beside its prompt, in ${repo.config.dir || "."}/`,
  });
}
