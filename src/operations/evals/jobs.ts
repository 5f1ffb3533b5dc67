import { InvalidError, UsageError } from "../../base/errors.js";
import { listIn } from "../../base/json.js";
import { shellWord } from "../../base/text.js";
import type { Prompt } from "../../core/prompt/types.js";
import { suitePathsFor } from "../../core/suite/paths.js";
import type { Suite } from "../../core/suite/suite.js";
import { hasSelector, parseReference, readSelector, type Selector } from "../../core/version/reference.js";
import { majorOf } from "../../core/version/version.js";
import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { workingFiles } from "../../store/worktree/working-files.js";
import { readStore } from "../read/open-store.js";
import { has, interpret, promptOf, type Resolved, resolve, select } from "../read/resolve.js";
import { gateSuiteFor } from "../results/gate-suite.js";
import { commitFiles, type SuiteFiles, withDraft, workingTree } from "../suites/files.js";
import { promptPathIn } from "../suites/find.js";
import { loadSuite } from "../suites/load.js";
import { type SuitePlace, suitePlaceFor } from "../suites/older-major.js";
import type { DraftFile } from "../working/draft-file.js";
import { resolveDraft, WorkingVersions } from "../working/versions.js";
import type { EvaluateOptions } from "./options.js";

/** A prompt's text, whether or not a version holds it. */
export interface PromptText {
  name: string;
  /** `working` for text that is not saved. */
  version: string;
  digest: string;
  prompt: Prompt;
}

/** One suite to run on one text. */
export interface Job {
  subject: PromptText;
  suite: Suite;
  /** Where the suite was read. */
  files: SuiteFiles;
  /** Of the same major. */
  baseline?: PromptText;
  notCompared?: string;
}

export interface Jobs {
  jobs: Job[];
  withoutSuite: string[];
}

/** Turns references into jobs. */
export class JobFinder {
  private saved: Promise<Store> | undefined;
  private readonly suites = new Map<string, Suite | undefined>();

  constructor(
    private readonly repo: Repo,
    private readonly options: Pick<EvaluateOptions, "against" | "gateSuite"> & { draft?: DraftFile },
    private working?: Promise<WorkingVersions>,
  ) {}

  async named(references: readonly string[]): Promise<Jobs> {
    const jobs = new Map<string, Job>();
    const { draft } = this.options;
    for (const reference of references) {
      const subject = await (draft ? resolveDraft(this.repo, draft) : this.resolve(reference));
      const job = await this.jobFor(subject, true);
      if (!job) throw await this.noSuite(subject);
      jobs.set(subject.version.id, job);
    }
    return { jobs: [...jobs.values()], withoutSuite: [] };
  }

  /** Every prompt that has a suite. A broken file without one is no business of an eval. */
  async all(): Promise<Jobs> {
    const found: Jobs = { jobs: [], withoutSuite: [] };
    const files = await this.currentFiles();
    const names = this.hasFiles
      ? workingFiles(this.repo).flatMap(({ name, isLink }) => (isLink ? [] : name))
      : (await (await this.savedStore()).ledger.prompts()).map(({ name }) => name);
    for (const name of names) {
      const mayHaveOne = this.options.gateSuite || (await this.suiteAt({ name, files }));
      const job = mayHaveOne && (await this.jobFor(await this.resolve(name), false));
      if (job) found.jobs.push(job);
      else found.withoutSuite.push(name);
    }
    if (found.jobs.length > 0) return found;
    const hint =
      names[0] === undefined
        ? "start with `prompts new NAME`"
        : `\`prompts eval ${shellWord(names[0])}\` shows how to write one`;
    throw new InvalidError([{ message: "no prompt has a suite, so there is nothing to run", hint }]);
  }

  private get hasFiles(): boolean {
    return this.repo.git.location.root !== undefined;
  }

  private savedStore(): Promise<Store> {
    // Reading the working files has already told of whatever is out of step.
    this.saved ??= this.working ? Store.open(this.repo) : readStore(this.repo);
    return this.saved;
  }

  private async currentFiles(): Promise<SuiteFiles> {
    const head = this.hasFiles ? undefined : await this.repo.git.readRef("HEAD");
    return head ? commitFiles(this.repo, head) : withDraft(workingTree(this.repo), this.options.draft);
  }

  /** A bare name means the file. Any other reference means what is saved. */
  private async resolve(reference: string): Promise<Resolved> {
    const isFile = this.hasFiles && !hasSelector(reference) && (await this.isName(reference));
    if (!isFile) return resolve(await this.savedStore(), reference);
    this.working ??= WorkingVersions.read(this.repo);
    return (await this.working).resolve(reference);
  }

  private async isName(word: string): Promise<boolean> {
    const selector = readSelector(word);
    if (!selector || workingFiles(this.repo, [word.normalize()]).length > 0) return true;
    return (await interpret(await this.savedStore(), word)).name !== undefined;
  }

  private async jobFor(subject: Resolved, isNamed: boolean): Promise<Job | undefined> {
    const place = await this.placeOf(subject);
    const suite = place && (await this.suiteAt(place));
    if (!place || !suite) return undefined;
    const job = { subject: await textOf(subject), suite, files: place.files };
    const { against } = this.options;
    if (against === undefined) return job;

    const baseline = await this.baselineOf(subject, against, isNamed);
    if (typeof baseline === "string") return { ...job, notCompared: baseline };
    const { version } = baseline.version;
    return majorOf(version) === majorOf(subject.version.version)
      ? { ...job, baseline: await textOf(baseline) }
      : { ...job, notCompared: `${version} is of another major` };
  }

  private async placeOf({ store, record, name, source, version }: Resolved): Promise<SuitePlace | undefined> {
    if (this.options.gateSuite) return gateSuiteFor(store, name, version.version);
    const files = await this.currentFiles();
    return source === undefined ? suitePlaceFor(store, record, version.version, files) : { name, files };
  }

  private async suiteAt({ name, files }: SuitePlace): Promise<Suite | undefined> {
    const key = JSON.stringify([name, files.dir, files.where]);
    if (!this.suites.has(key)) this.suites.set(key, await loadSuite(this.repo, name, files));
    return this.suites.get(key);
  }

  /** Or else why there is none. A tag that does not exist, or a version that a named prompt lacks, is a slip. */
  private async baselineOf(subject: Resolved, against: string, isNamed: boolean): Promise<Resolved | string> {
    const selector = selectorFor(this.repo, subject.name, against);
    if (!selector) return this.resolve(against);
    const { store, record, isWorking, version } = subject;
    const saved = {
      ...record,
      versions: record.versions.filter(({ id }) => !isWorking || id !== version.id),
    };
    if (selector.kind === "tag") await store.tag(selector.tag);
    if (!(await has(store, saved, selector))) {
      // Finding nothing proves nothing when the fetch failed.
      if (this.repo.fetchFailure) throw this.repo.fetchFailure;
      if (selector.kind === "tag") return `${selector.tag} has no version of it`;
      if (saved.versions.length === 0) return "it has no saved version";
      if (!isNamed) return `it has no version ${against}`;
    }
    return select({ store, name: subject.name, record: saved }, selector);
  }

  private async noSuite(subject: Resolved): Promise<Error> {
    const { name, version } = subject;
    const files = await this.currentFiles();
    if (await this.suiteAt({ name, files })) {
      const [when, hint] = this.options.gateSuite
        ? ["in what the gate reads", "commit the suite"]
        : ["before the next major came", `the suite as it is now is for \`prompts eval ${shellWord(name)}\``];
      return new InvalidError([{ message: `${name} ${version.version} had no suite ${when}`, hint }]);
    }
    const [file] = suitePathsFor(promptPathIn(files, name));
    const { inputs, testData } = await promptOf(subject);
    if (listIn(testData).length > 0) {
      const message = `${name} has no suite: the testData in its file has nothing to check`;
      return new InvalidError([{ message, hint: "add `expected` to each case there, or an evaluator" }]);
    }
    const needed = inputs.filter(({ optional }) => !optional);
    const row = [...needed.map(({ identifier }) => `${identifier}: …`), "expected: …"];
    const hint = `write ${file}, with a case such as:\n\n  testData:\n    - ${row.join("\n      ")}`;
    return new InvalidError([{ message: `${name} has no suite`, hint }]);
  }
}

/** Nothing where `against` is the prompt's bare name, which means its file. */
function selectorFor(repo: Repo, name: string, against: string): Selector | undefined {
  if (against.normalize() === name) return undefined;
  const bare = hasSelector(against) ? undefined : readSelector(against);
  const reference = bare ? { name, selector: bare } : parseReference(against);
  if ((reference.name ?? name) === name) return reference.selector;
  throw new UsageError(`${name} cannot be compared with ${against}, which is another prompt`, {
    hint: `give a tag or a version, as in ${repo.option("against", "production")}`,
  });
}

async function textOf(resolved: Resolved): Promise<PromptText> {
  const { name, isWorking, version } = resolved;
  const prompt = await promptOf(resolved);
  return { name, version: isWorking ? "working" : version.version, digest: version.digest, prompt };
}
