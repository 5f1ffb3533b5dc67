import type { Prompt } from "../../core/prompt/types.js";
import { hasSelector } from "../../core/version/reference.js";
import type { Repo } from "../../store/repo/repo.js";
import { readStore } from "../read/open-store.js";
import { interpret, promptOf, type Resolved, type ResolveOptions, resolve } from "../read/resolve.js";
import type { DraftFile } from "../working/draft-file.js";
import { resolveDraft, WorkingVersions } from "../working/versions.js";

/** The version of text that is not saved. */
export const WORKING = "working";

/** What a model is asked with. */
export interface Subject {
  name: string;
  version: string;
  prompt: Prompt;
  /** Absent for a file that is no prompt of the repo's. */
  resolved?: Resolved;
  draft?: DraftFile;
}

type RepoSubject = Subject & { resolved: Resolved };

/** A bare name means the file as it is now. Any other reference means a saved version. */
export async function findSubject(
  repo: Repo,
  reference: string | undefined,
  options: Omit<ResolveOptions, "at"> = {},
): Promise<RepoSubject> {
  return subjectOf(
    (await fileMeant(repo, reference, options)) ??
      (await resolve(await readStore(repo), reference ?? "", options)),
  );
}

export async function draftSubject(repo: Repo, draft: DraftFile): Promise<Subject> {
  return { ...(await subjectOf(await resolveDraft(repo, draft))), draft };
}

async function subjectOf(resolved: Resolved): Promise<RepoSubject> {
  const version = resolved.isWorking ? WORKING : resolved.version.version;
  return { name: resolved.name, version, prompt: await promptOf(resolved), resolved };
}

async function fileMeant(
  repo: Repo,
  reference: string | undefined,
  options: Omit<ResolveOptions, "at">,
): Promise<Resolved | undefined> {
  if (reference !== undefined && hasSelector(reference)) return undefined;
  const working = await WorkingVersions.read(repo);
  // A bare word may also be a tag or a version, of the only prompt that has it.
  if (reference !== undefined && (await interpret(working.store, reference)).name === undefined)
    return undefined;
  return working.resolve(reference ?? ":latest", options);
}
