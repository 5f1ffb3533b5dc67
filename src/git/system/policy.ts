import { statSync } from "node:fs";
import { StorageError } from "../../base/errors.js";
import { Config } from "../repo/config-file.js";
import type { Layout } from "../repo/location.js";
import { GitCommand, wordsOf } from "./command.js";

export { GitCommand };

async function checkAccepted(git: GitCommand): Promise<void> {
  const { status, stderr } = await git.run(["rev-parse", "--git-dir"]);
  if (status === 0) return;
  const [reason] = wordsOf(stderr).split("\n");
  const [command] = /git config --global --add safe\.directory .*/.exec(wordsOf(stderr)) ?? [];
  throw new StorageError(`git refuses to work in this repo: ${reason}`, {
    hint: command && `run this as the repo's owner; or, if you trust the owner, run \`${command}\``,
  });
}

/** Git decides who may write to another user's repo, by `safe.directory`. In one's own it need not be asked. */
export async function checkOwner(layout: Layout): Promise<void> {
  const { root, gitDir } = layout;
  const me = process.geteuid?.();
  if (me === undefined || [root ?? gitDir, gitDir].every((folder) => statSync(folder).uid === me)) return;
  await checkAccepted(root ? GitCommand.in(layout) : new GitCommand(gitDir));
}

export async function readConfig(git: GitCommand): Promise<Config> {
  const pairs = (await git.output(["config", "--list", "-z"])).matchAll(/([^\0\n]+)(?:\n([^\0]*))?\0/g);
  const config = new Config(Array.from(pairs, ([, key = "", value = "true"]) => ({ key, value })));
  // In a repo that it does not trust, git lists the user's settings alone, and says nothing.
  if (config.get("core.repositoryFormatVersion") === undefined) await checkAccepted(git);
  return config;
}
