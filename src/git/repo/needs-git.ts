import { StorageError } from "../../base/errors.js";
import type { Location } from "../model/types.js";
import type { Config } from "./config-file.js";
import { mayHaveHook } from "./state.js";

/** The embedded engine met something that only git can do, and has changed nothing. */
export class NeedsGitError extends StorageError {
  /** `feature` is a noun, such as "the pre-commit hook". */
  constructor(feature: string, otherwise?: string) {
    const forced = process.env.PROMPTS_GIT === "embedded";
    const obstacle = forced ? "PROMPTS_GIT=embedded rules it out" : "it is not installed";
    const step = forced ? "unset PROMPTS_GIT" : "install git";
    super(`git is needed for ${feature}, but ${obstacle}`, {
      hint: otherwise ? `${step}, or ${otherwise}` : step,
    });
  }
}

/** The embedded engine starts no programs, and must not pass over a hook in silence. */
export function refuseHooks(repo: { layout: Location; config: Config }, names: readonly string[]): void {
  const name = names.find((hook) => mayHaveHook(repo.layout, repo.config, hook));
  if (!name) return;
  const skippable = name === "pre-commit" || name === "commit-msg";
  throw new NeedsGitError(
    `the ${name} hook`,
    skippable ? "skip the hook with `prompts save --no-verify`" : undefined,
  );
}
