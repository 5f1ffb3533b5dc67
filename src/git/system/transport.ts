import type { ChildProcess } from "node:child_process";
import { lostRace, shortName } from "../model/ref-names.js";
import {
  type FetchOptions,
  type Git,
  LostRaceError,
  type Oid,
  type RefMove,
  type Transfer,
  type Transport,
} from "../model/types.js";
import type { Config } from "../repo/config-file.js";
import { ifPossible } from "../repo/files.js";
import {
  checkBranchPatterns,
  checkFastForwards,
  depthFor,
  FETCH_ATTEMPTS,
  Messages,
  matchesBranch,
  Remote,
  staleMove,
} from "../repo/remote.js";
import { findHook } from "../repo/state.js";
import { type GitCommand, outcomeOf, setAwaited, wordsOf } from "./command.js";
import { PATIENT, updateRefs } from "./move-refs.js";

// It reads the token from its environment, so that no command line shows it.
const TOKEN_HELPER = `!f() { test "$1" != get || printf 'username=%s\\npassword=%s\\n' "$PROMPTS_GIT_USER" "$PROMPTS_GIT_TOKEN"; }; f`;
/** A person at a prompt, or a pre-push hook, may be silent for this many times as long as a host. */
const LOCAL_PATIENCE = 10;
const FETCH = [
  ...["-c", "fetch.writeCommitGraph=false", "fetch", "--progress", "--prune", "--refmap="],
  ...["--no-tags", "--no-prune-tags", "--no-write-fetch-head", "--no-recurse-submodules", "--no-auto-gc"],
];
const PUSH = ["push", "--progress", "--porcelain", "--no-follow-tags", "--recurse-submodules=no"];
const CONTENDED = /cannot lock ref|unable to update local ref|\.lock': File exists|shallow file has changed/;

interface Reply {
  ok: boolean;
  stdout: string;
  /** What git and the host said, without progress. */
  said: string[];
}

function tokenAccess(remote: Remote): { args: string[]; env: NodeJS.ProcessEnv } {
  const token = remote.token();
  if (!token) return { args: [], env: {} };
  // The empty value drops the user's own helpers for this host, as they would store the token.
  const key = `credential.${remote.web?.origin}.helper`;
  return {
    args: ["-c", `${key}=`, "-c", `${key}=${TOKEN_HELPER}`],
    env: { PROMPTS_GIT_USER: token.username, PROMPTS_GIT_TOKEN: token.password },
  };
}

function promptRules(interactive: boolean, background: boolean | undefined): NodeJS.ProcessEnv {
  if (interactive) return {};
  const quiet = { GIT_TERMINAL_PROMPT: "0", GCM_INTERACTIVE: "never" };
  // An askpass program is how some CI systems pass a secret, but in an editor it opens a dialog.
  return background ? { ...quiet, GIT_ASKPASS: "", SSH_ASKPASS_REQUIRE: "never" } : quiet;
}

/** With its helpers, such as `ssh`, where it leads a process group. Git removes its locks on SIGTERM. */
function stop(child: ChildProcess): void {
  const { pid } = child;
  if (pid === undefined || !ifPossible(() => process.kill(-pid))) child.kill();
  child.stdout?.destroy();
  child.stderr?.destroy();
}

export class SystemTransport implements Transport {
  constructor(
    private readonly git: GitCommand,
    private readonly repo: Git,
    private readonly config: Config,
  ) {}

  async listRemote(transfer: Transfer): ReturnType<Transport["listRemote"]> {
    const remote = new Remote(transfer, this.config, "fetch");
    const reply = await this.talk(
      remote,
      ["ls-remote", "--symref", "--", remote.name, "HEAD", "refs/heads/*"],
      transfer,
    );
    if (!reply.ok) throw remote.failure(wordsOf(reply.said.join("\n")));
    const branches = new Map<string, Oid>();
    for (const [, oid = "", ref = ""] of reply.stdout.matchAll(/^(\w+)\t(refs\/heads\/.+)/gm))
      branches.set(ref, oid);
    return { branches, defaultBranch: /^ref: (.+)\tHEAD$/m.exec(reply.stdout)?.[1] };
  }

  async fetch(branches: readonly string[], transfer: FetchOptions): Promise<void> {
    const remote = new Remote(transfer, this.config, "fetch");
    checkBranchPatterns(branches);
    const wanted = new Set(branches);
    for (let attempt = 1; wanted.size > 0; ) {
      const depth = depthFor(transfer, (await this.repo.shallowCommits()).size > 0);
      const options = [
        ...(depth ? [`--depth=${depth}`] : []),
        // One transaction cannot replace the branch `a/b` with `a`, so later attempts do without.
        ...(attempt === 1 ? ["--atomic"] : []),
      ];
      const refspecs = [...wanted].map((branch) => `+refs/heads/${branch}:${remote.trackingRef(branch)}`);
      const { ok, said } = await this.talk(
        remote,
        [...FETCH, ...options, "--", remote.name, ...refspecs],
        transfer,
      );
      if (ok) return;

      const words = said.join("\n");
      const [, gone] = /couldn't find remote ref refs\/heads\/(.+)/.exec(words) ?? [];
      if (gone && wanted.delete(gone)) await this.forget(remote.trackingRef(gone));
      else if (
        depth &&
        !/^(fatal|error): \S/m.test(words) &&
        (await this.forgetIfNone(remote, [...wanted], transfer))
      )
        return;
      else if (!CONTENDED.test(words) || attempt++ === FETCH_ATTEMPTS) throw remote.failure(wordsOf(words));
      else await new Promise((wake) => setTimeout(wake, Math.random() * 20 * 2 ** attempt));
    }
  }

  async push(requested: readonly RefMove[], transfer: Transfer): Promise<void> {
    const remote = new Remote(transfer, this.config, "push");
    const moves = requested.filter(({ from, to }) => from || to);
    await checkFastForwards(this.repo, moves);
    if (moves.length === 0 || (await this.send(remote, moves, transfer))) return;
    const stale = staleMove(moves, (await this.listRemote(transfer)).branches);
    if (stale) throw lostRace(stale.ref);
    for (const move of moves) await this.send(remote, [move], transfer);
  }

  /** False when the host cannot move several refs at once. */
  private async send(remote: Remote, moves: readonly RefMove[], transfer: Transfer): Promise<boolean> {
    const args = [
      // With this refspec git moves the remote-tracking refs in a single-branch clone too.
      ...["-c", `remote.${remote.name}.fetch=+refs/heads/*:${remote.trackingRef("*")}`],
      ...["-c", `remote.${remote.name}.mirror=false`, ...PUSH, ...(moves.length > 1 ? ["--atomic"] : [])],
      // Each move is known to be a fast-forward, so a lease forces nothing: it is the compare-and-swap.
      ...moves.map(({ ref, from = "" }) => `--force-with-lease=${ref}:${from}`),
      ...["--", remote.name, ...moves.map(({ ref, to = "" }) => `${to}:${ref}`)],
    ];
    const hooked = findHook(this.repo.location, this.config, "pre-push") !== undefined;
    const { ok, stdout, said } = await this.talk(remote, args, transfer, hooked);
    if (ok) return true;
    if (said.some((line) => line.includes("does not support --atomic"))) return false;

    const rejections = [...stdout.matchAll(/^!\t[^\t]*:([^\t]+)\t\[(?:remote )?rejected\] \((.*)\)/gm)].map(
      ([, ref = "", reason = ""]) => ({ ref, reason }),
    );
    const stale = rejections.find(({ reason }) => reason === "stale info");
    if (stale) throw lostRace(stale.ref);
    if (rejections.length === 0) {
      const byHook = hooked && !said.some((line) => line.startsWith("fatal: "));
      throw remote.failure(
        wordsOf(
          [...(byHook ? ["the pre-push hook refused", stdout.trim()] : []), ...said]
            .filter(Boolean)
            .join("\n"),
        ),
      );
    }
    const host = said.flatMap((line) => /^remote: (.*)/.exec(line)?.[1] ?? []).join("\n");
    const now = await this.listRemote(transfer).catch(() => undefined);
    throw remote.refusal(moves, rejections, host, now?.branches);
  }

  /** With `--depth`, git fails without a reason when the remote has none of the branches. True if that is so. */
  private async forgetIfNone(remote: Remote, patterns: string[], transfer: Transfer): Promise<boolean> {
    const isAsked = (branch: string): boolean => patterns.some((pattern) => matchesBranch(pattern, branch));
    if ([...(await this.listRemote(transfer)).branches.keys()].map(shortName).some(isAsked)) return false;
    const prefix = remote.trackingRef("");
    for (const ref of (await this.repo.listRefs([prefix])).keys())
      if (isAsked(ref.slice(prefix.length))) await this.forget(ref);
    return true;
  }

  private async forget(ref: string): Promise<void> {
    const from = await this.repo.readRef(ref);
    try {
      if (from) await updateRefs(this.git, [{ ref, from }], "fetch: prune");
    } catch (error) {
      // Another fetch got there first, with news that is no older.
      if (!(error instanceof LostRaceError)) throw error;
    }
  }

  private async talk(remote: Remote, args: string[], transfer: Transfer, hooked = false): Promise<Reply> {
    const { background, signal, onProgress } = transfer;
    signal?.throwIfAborted();
    const interactive = !background && Boolean(process.stdin.isTTY && process.stderr.isTTY);
    const token = tokenAccess(remote);
    const stall = ["http.lowSpeedLimit=1", `http.lowSpeedTime=${Math.ceil(remote.timeoutSeconds) + 1}`];
    const settings = this.config.get("http.lowSpeedTime") ? [] : stall.flatMap((setting) => ["-c", setting]);
    const child = this.git.start([...PATIENT, ...settings, ...token.args, ...args], {
      env: { ...promptRules(interactive, background), ...token.env },
      // `ssh` asks on the terminal itself, whatever its input is, unless it has none.
      detached: !interactive,
    });
    child.stdin.end();
    if (background) setAwaited(child, false);

    let silent = false;
    const end = (): void => stop(child);
    const seconds = remote.timeoutSeconds * (interactive || hooked ? LOCAL_PATIENCE : 1);
    const watchdog = setTimeout(() => {
      silent = true;
      end();
    }, seconds * 1000).unref();
    const messages = new Messages((line) => onProgress?.(remote.redact(line)));
    const decoder = new TextDecoder();
    child.stderr.on("data", (chunk: Buffer) => {
      watchdog.refresh();
      messages.add(decoder.decode(chunk, { stream: true }));
    });
    signal?.addEventListener("abort", end);
    if (background) process.once("exit", end);
    try {
      const { status, stdout } = await outcomeOf(child);
      signal?.throwIfAborted();
      if (silent) throw remote.silence(seconds);
      messages.add("\n");
      return { ok: status === 0, stdout: stdout.toString(), said: messages.kept };
    } finally {
      clearTimeout(watchdog);
      signal?.removeEventListener("abort", end);
      process.off("exit", end);
    }
  }
}
