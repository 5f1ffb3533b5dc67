import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { StorageError } from "../../base/errors.js";
import { indented, printable } from "../../base/text.js";
import type { Commit, IndexEdit, Oid, Signature } from "../model/types.js";
import type { Config } from "../repo/config-file.js";
import type { Layout } from "../repo/location.js";
import { copyIndex, withScratchFolder } from "../repo/scratch.js";
import { mayHaveHook, messageHooks } from "../repo/state.js";
import { type GitCommand, wordsOf } from "./command.js";

// `git hook run` came with 2.36. An alias never hides a command, so this one counts only in an older git.
const OLD_HOOK_RUN = `!f() { hook=$(git rev-parse --git-path "hooks/$3"); shift 4; test ! -x "$hook" || exec "$hook" "$@" >&2; }; f`;
const RUN_HOOK = ["-c", `alias.hook=${OLD_HOOK_RUN}`, "hook", "run", "--ignore-missing"];

function roleVariables(role: string, { name, email, seconds, zone }: Signature): NodeJS.ProcessEnv {
  return {
    [`GIT_${role}_NAME`]: name,
    [`GIT_${role}_EMAIL`]: email,
    [`GIT_${role}_DATE`]: `@${seconds} ${zone}`,
  };
}

/** The parts of `git commit` that run the user's own programs. */
export class Committer {
  constructor(
    private readonly git: GitCommand,
    private readonly layout: Layout,
    private readonly config: Config,
  ) {}

  async preCommit(tree: Oid, author?: Signature): Promise<IndexEdit[] | undefined> {
    if (!this.has("pre-commit")) return undefined;
    const changes = await this.withIndexOf(tree, async (env) => {
      await this.insist("pre-commit", [], { ...env, ...(author && roleVariables("AUTHOR", author)) });
      return this.git.output(
        ["diff-index", "--cached", "--no-renames", "--ita-invisible-in-index", "-z", tree, "--"],
        { env },
      );
    });
    return Array.from(
      changes.matchAll(/:\d+ (\d+) \w+ (\w+) (\w)\0([^\0]+)\0/g),
      ([, mode, oid, kind, path = ""]) => (kind === "D" ? { path } : { path, oid, mode }),
    );
  }

  /** The message as the hooks leave it. */
  async reviewMessage(commit: Commit, verify: boolean): Promise<string> {
    const hooks = messageHooks(verify).filter((name) => this.has(name));
    if (hooks.length === 0) return commit.message;
    const message = await this.withIndexOf(commit.tree, async (env, folder) => {
      const file = join(folder, "COMMIT_EDITMSG");
      writeFileSync(file, commit.message.replace(/\n?$/, "\n"));
      for (const name of hooks) {
        const args = name === "commit-msg" ? [file] : [file, "message"];
        await this.insist(name, args, { ...env, ...roleVariables("AUTHOR", commit.author) });
      }
      return this.git.output(["stripspace"], { input: readFileSync(file) });
    });
    if (message) return message;
    throw new StorageError(`the ${hooks.join(" or ")} hook left the commit message empty`);
  }

  async sign({ tree, parents, author, committer, message }: Commit): Promise<Oid> {
    const settings = ["-c", "i18n.commitEncoding=UTF-8", "-c", "core.fsync=loose-object"];
    const { status, stdout, stderr } = await this.git.run(
      [...settings, "commit-tree", "-S", ...parents.flatMap((parent) => ["-p", parent]), tree],
      {
        input: message,
        env: { ...roleVariables("AUTHOR", author), ...roleVariables("COMMITTER", committer) },
      },
    );
    if (status === 0) return stdout.toString().trim();
    throw new StorageError(`git could not sign the commit: ${wordsOf(stderr)}`, {
      hint: "check user.signingKey and gpg.format in git's config, or turn commit.gpgSign off",
    });
  }

  /** As in git, its exit status changes nothing: the commit is made. */
  async postCommit(): Promise<void> {
    if (!this.has("post-commit")) return;
    const { output } = await this.run("post-commit", [], { GIT_INDEX_FILE: this.layout.indexFile });
    process.stderr.write(output);
  }

  private has(name: string): boolean {
    return mayHaveHook(this.layout, this.config, name);
  }

  private async run(
    name: string,
    args: string[],
    env: NodeJS.ProcessEnv,
  ): Promise<{ ok: boolean; output: string }> {
    const { status, stderr } = await this.git.run([...RUN_HOOK, name, "--", ...args], {
      env: { ...env, GIT_EDITOR: ":", LANGUAGE: process.env.LANGUAGE },
    });
    // biome-ignore lint/suspicious/noControlCharactersInRegex: many hooks colour their output even in a pipe.
    return { ok: status === 0, output: printable(stderr.replace(/\x1b\[[\d;]*m|\r$/gm, "")) };
  }

  private async insist(name: string, args: string[], env: NodeJS.ProcessEnv): Promise<void> {
    const { ok, output } = await this.run(name, args, env);
    if (!ok) {
      const skippable = name !== "prepare-commit-msg";
      throw new StorageError(
        `the ${name} hook refused the commit${output && `:\n${indented(output.trimEnd())}`}`,
        {
          hint: `mend what it reports${skippable ? ", or skip the hook with `prompts save --no-verify`" : ""}`,
        },
      );
    }
    process.stderr.write(output);
  }

  /** Starts from a copy of the real index, whose file times spare git from reading every file. */
  private withIndexOf<T>(
    tree: Oid,
    work: (env: NodeJS.ProcessEnv, folder: string) => Promise<T>,
  ): Promise<T> {
    return withScratchFolder(async (folder) => {
      const env = { GIT_INDEX_FILE: join(folder, "index") };
      const whole = ["-c", "core.splitIndex=false"];
      copyIndex(this.layout.indexFile, env.GIT_INDEX_FILE);
      await this.git.output([...whole, "read-tree", "--reset", tree], { env });
      await this.git.run([...whole, "update-index", "-q", "--refresh"], { env });
      return work(env, folder);
    });
  }
}
