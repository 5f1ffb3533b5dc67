import { PromptsError } from "../../base/errors.js";
import { shellWord } from "../../base/text.js";
import { Fragments } from "../../core/fragments/fragments.js";
import { newest } from "../../core/version/version.js";
import { sha256 } from "../../store/ledger/records.js";
import { isFileOf } from "../../store/ledger/source.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import { workingFiles } from "../../store/worktree/working-files.js";

/** For a command that took names to mean their newest versions, where the user may have meant the files. */
export async function warnOfUnversionedEdits(store: Store, names: readonly string[]): Promise<void> {
  if (store.repo.git.location.root === undefined) return;
  try {
    for (const name of await unlikeTheirVersions(store, names)) await warnIfEdited(store.repo, name);
  } catch (error) {
    // The command needs no file, so one that cannot be read must not fail it.
    if (!(error instanceof PromptsError)) throw error;
  }
}

/** By their bytes, which takes no parser. */
async function unlikeTheirVersions({ repo, ledger }: Store, names: readonly string[]): Promise<string[]> {
  const files = workingFiles(repo, names).filter(({ fault }) => !fault);
  const contents = await repo.git.readFiles(files.map(({ path }) => path));
  const unlike: string[] = [];
  let fragments: Fragments | undefined;
  for (const { name, path } of files) {
    const [version, content] = [newest((await ledger.record(name))?.versions ?? []), contents.get(path)];
    if (!version || !content) continue;
    if (version.source) fragments ??= await fragmentsIn(repo);
    if (!isFileOf(version, sha256(content), fragments ?? new Fragments(repo.config.dir))) unlike.push(name);
  }
  return unlike;
}

async function fragmentsIn(repo: Repo): Promise<Fragments> {
  const { CheckoutFiles } = await import("../../store/worktree/checkout-files.js");
  return (await CheckoutFiles.of(repo)).fragments();
}

async function warnIfEdited(repo: Repo, name: string): Promise<void> {
  const { file, releases } = await (await import("./status.js")).planOfFile(repo, name);
  if (!file?.current || !["modified", "committed", "invalid"].includes(file.state)) return;
  repo.warn(
    `this is ${name} ${file.current.version}, which lacks the edit in ${file.path}`,
    releases
      ? `\`prompts save ${shellWord(name)} -m MESSAGE\` makes a version of it`
      : `versions are made on ${repo.config.releaseBranch}, so merge this branch and save there`,
  );
}
