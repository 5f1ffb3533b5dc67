import { listOf } from "../../base/text.js";
import { nameFault } from "../version/prompt-name.js";

export const FRAGMENT_SUFFIX = /\.fragment\.md$/;

/** Why a fragment cannot be called this, if it cannot. */
export function fragmentNameFault(name: string): string | undefined {
  return /["{}]/.test(name) ? "it has a double quote or a brace" : nameFault(name);
}

/** From the repo's root. `dir` is the prompts folder. */
export function fragmentPath(dir: string, name: string): string {
  return `${dir && `${dir}/`}${name}.fragment.md`;
}

/** The name of the fragment at a path from the root, if that is in the prompts folder. */
export function fragmentNameAt(dir: string, path: string): string | undefined {
  const prefix = dir && `${dir}/`;
  if (!path.startsWith(prefix) || path.startsWith("../") || !FRAGMENT_SUFFIX.test(path)) return undefined;
  return path.slice(prefix.length).replace(FRAGMENT_SUFFIX, "").normalize("NFC");
}

export function includeTag(name: string): string {
  return `{% include "${name}" %}`;
}

/** Why a prompt has changed, where fragments are a cause. */
export function describeCause(edited: readonly string[]): string {
  return `through the ${edited.length > 1 ? "fragments" : "fragment"} ${listOf(edited)}`;
}
