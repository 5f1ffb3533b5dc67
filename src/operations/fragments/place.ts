import type { Fragments } from "../../core/fragments/fragments.js";
import type { Repo } from "../../store/repo/repo.js";
import { SKIPPED_FOLDERS } from "../../store/worktree/working-files.js";

/** Why a file written for this fragment would be of no use to other clones, if it would not. */
export async function placeFault(
  { git }: Repo,
  fragments: Fragments,
  name: string,
): Promise<string | undefined> {
  if (Buffer.isBuffer(fragments.files.get(name))) return undefined;
  const twin = [...fragments.files.keys()].find(
    (other) => other !== name && other.toLowerCase() === name.toLowerCase(),
  );
  if (twin !== undefined) return `its name differs from the fragment ${twin} only by letter case`;
  const folder = name
    .split("/")
    .slice(0, -1)
    .find((part) => SKIPPED_FOLDERS.has(part));
  if (folder !== undefined) return `files in ${folder} are never read`;
  return (await git.ignored([fragments.pathOf(name)])).length > 0 ? "git ignores it" : undefined;
}
