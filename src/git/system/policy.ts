import { StorageError } from "../../base/errors.js";
import { Config } from "../repo/config-file.js";
import type { Layout } from "../repo/location.js";
import { GitCommand, type Options, wordsOf } from "./command.js";

async function checkAccepted(git: GitCommand): Promise<void> {
  const { status, stderr } = await git.run(["rev-parse", "--git-dir"]);
  if (status === 0) return;
  const [reason] = wordsOf(stderr).split("\n");
  const [command] = /git config --global --add safe\.directory .*/.exec(wordsOf(stderr)) ?? [];
  throw new StorageError(`git refuses to work in this repo: ${reason}`, {
    hint: command && `run this as the repo's owner; or, if you trust the owner, run \`${command}\``,
  });
}

export async function readConfig(git: GitCommand, options?: Options): Promise<Config> {
  const pairs = (await git.output(["config", "--list", "-z"], options)).matchAll(
    /([^\0\n]+)(?:\n([^\0]*))?\0/g,
  );
  const config = new Config(Array.from(pairs, ([, key = "", value = "true"]) => ({ key, value })));
  // In a repo that it does not trust, git lists the user's settings alone, and says nothing.
  if (config.get("core.repositoryFormatVersion") === undefined) await checkAccepted(git);
  return config;
}

/** Git is left to find even a bare repo by itself, since only then does it apply `safe.directory`. */
export function configForWriting(layout: Layout): Promise<Config> {
  const git = layout.root || layout.ambient ? GitCommand.in(layout) : new GitCommand(layout.gitDir);
  return readConfig(git, { blocking: true });
}
