import type { ChildProcess } from "node:child_process";
import { delimiter } from "node:path";
import { indented } from "../../base/text.js";
import { lostRace, shortName } from "../model/ref-names.js";
import {
  type FetchOptions,
  type Git,
  LostRaceError,
  type Missing,
  type Oid,
  type RefMove,
} from "../model/types.js";
import type { Config } from "../repo/config-file.js";
import { ifPossible } from "../repo/files.js";
import { Messages } from "../repo/messages.js";
import {
  type Connection,
  depthFor,
  FETCH_ATTEMPTS,
  matchesBranch,
  type Remote,
  staleMove,
} from "../repo/remote.js";
import { mayHaveHook } from "../repo/state.js";
import { type GitCommand, outcomeOf, setAwaited, wordsOf } from "./command.js";
import { PATIENT, updateRefs } from "./refs.js";
import { routeTo } from "./route.js";

/** A person at a prompt, or a pre-push hook, may be silent for this many times as long as a host. */
const LOCAL_PATIENCE = 10;
const FETCH = [
  ...["-c", "fetch.writeCommitGraph=false", "fetch", "--progress", "--prune", "--refmap="],
  ...["--no-tags", "--no-prune-tags", "--no-write-fetch-head", "--no-recurse-submodules", "--no-auto-gc"],
];
const PUSH = ["push", "--progress", "--porcelain", "--no-follow-tags", "--recurse-submodules=no"];
const LAZY_FETCH = ["-c", "fetch.negotiationAlgorithm=noop", ...FETCH, "--filter=blob:none", "--stdin"];
const CONTENDED = /cannot lock ref|unable to update local ref|\.lock': File exists|shallow file has changed/;

interface Reply {
  ok: boolean;
  stdout: string;
  /** What git and the host said, without progress. */
  said: string[];
}

interface Request {
  /** What comes before the remote's name, and what after. */
  command: string[];
  refs?: string[];
  input?: string;
  env?: NodeJS.ProcessEnv;
  /** A pre-push hook will run. */
  hooked?: boolean;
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

export class SystemTransport implements Connection {
  constructor(
    private readonly git: GitCommand,
    private readonly repo: Git,
    private readonly config: Config,
  ) {}

  async list(remote: Remote): ReturnType<Connection["list"]> {
    const reply = await this.talk(remote, {
      command: ["ls-remote", "--symref"],
      refs: ["HEAD", "refs/heads/*"],
    });
    if (!reply.ok) throw remote.failure(wordsOf(reply.said.join("\n")));
    const branches = new Map<string, Oid>();
    for (const [, oid = "", ref = ""] of reply.stdout.matchAll(/^(\w+)\t(refs\/heads\/.+)/gm))
      branches.set(ref, oid);
    return { branches, defaultBranch: /^ref: (.+)\tHEAD$/m.exec(reply.stdout)?.[1] };
  }

  async fetch(remote: Remote, branches: readonly string[], transfer: FetchOptions): Promise<void> {
    const wanted = new Set(branches);
    for (let attempt = 1; wanted.size > 0; ) {
      const depth = depthFor(transfer, (await this.repo.shallowCommits()).size > 0);
      const options = [
        ...(depth ? [`--depth=${depth}`] : []),
        // One transaction cannot replace the branch `a/b` with `a`, so later attempts do without.
        ...(attempt === 1 ? ["--atomic"] : []),
      ];
      const refspecs = [...wanted].map((branch) => `+refs/heads/${branch}:${remote.trackingRef(branch)}`);
      const { ok, said } = await this.talk(remote, { command: [...FETCH, ...options], refs: refspecs });
      if (ok) return;

      const words = said.join("\n");
      const [, gone] = /couldn't find remote ref refs\/heads\/(.+)/.exec(words) ?? [];
      if (gone && wanted.delete(gone)) await this.forget(remote.trackingRef(gone));
      else if (depth && !/^(fatal|error): \S/m.test(words) && (await this.forgetIfNone(remote, [...wanted])))
        return;
      else if (!CONTENDED.test(words) || attempt++ === FETCH_ATTEMPTS) throw remote.failure(wordsOf(words));
      else await new Promise((wake) => setTimeout(wake, Math.random() * 20 * 2 ** attempt));
    }
  }

  async fetchMissing(remote: Remote, { objects, tips }: Missing): Promise<void> {
    const asked = new Set<Oid>();
    // A tree that arrives may name further objects.
    for (;;) {
      const input = tips.map((tip) => `${tip}\n`).join("");
      const listing = await this.git.output(
        ["rev-list", "--objects", "--missing=print", "--quiet", "--stdin"],
        { input },
      );
      const wanted = [...objects, ...(listing.match(/(?<=^\?)\w+/gm) ?? [])].filter(
        (oid) => !asked.has(oid) && asked.add(oid),
      );
      if (wanted.length === 0) return;
      const { ok, said } = await this.talk(remote, { command: LAZY_FETCH, input: `${wanted.join("\n")}\n` });
      if (!ok) throw remote.failure(wordsOf(said.join("\n")));
    }
  }

  async push(remote: Remote, moves: readonly RefMove[]): Promise<boolean> {
    let isChanged = await this.send(remote, moves);
    if (isChanged !== undefined) return isChanged;
    const stale = staleMove(moves, (await this.list(remote.forFetching())).branches);
    if (stale) throw lostRace(stale.ref);
    for (const move of moves) isChanged = (await this.send(remote, [move])) || isChanged;
    return isChanged ?? false;
  }

  /** Whether anything changed. Undefined when the host cannot move several refs at once. */
  private async send(remote: Remote, moves: readonly RefMove[]): Promise<boolean | undefined> {
    // A pre-push hook that publishes would call itself without end, so a push from within ours runs none.
    const { location } = this.repo;
    const pushing = process.env.PROMPTS_PUSHING?.split(delimiter) ?? [];
    const isNested = pushing.includes(location.commonDir);
    const hooked = !isNested && mayHaveHook(location, this.config, "pre-push");
    // Each move is known to be a fast-forward, so a lease forces nothing: it is the compare-and-swap.
    const leased = moves.filter(({ to }) => remote.isTracked || !to);
    const { ok, stdout, said } = await this.talk(remote, {
      command: [
        ...PUSH,
        ...(moves.length > 1 ? ["--atomic"] : []),
        ...(isNested ? ["--no-verify"] : []),
        ...leased.map(({ ref, from = "" }) => `--force-with-lease=${ref}:${from}`),
      ],
      refs: moves.map(({ ref, to = "" }) => `${to}:${ref}`),
      env: { PROMPTS_PUSHING: [...pushing, location.commonDir].join(delimiter) },
      hooked,
    });
    if (ok) return /^[ *+-]\t/m.test(stdout);
    if (said.some((line) => line.includes("does not support --atomic"))) return undefined;

    const rejections = [...stdout.matchAll(/^!\t[^\t]*:([^\t]+)\t\[(?:remote )?rejected\] \((.*)\)/gm)].map(
      ([, ref = "", reason = ""]) => ({ ref, reason }),
    );
    const stale = rejections.find(({ reason }) => reason === "stale info");
    if (stale && remote.isTracked) throw lostRace(stale.ref);
    if (rejections.length === 0) {
      const byHook = hooked && !said.some((line) => line.startsWith("fatal: "));
      const words = wordsOf([byHook && stdout.trim(), ...said].filter(Boolean).join("\n"));
      throw remote.failure(byHook ? `the pre-push hook refused\n${indented(words)}`.trimEnd() : words);
    }
    const host = said.flatMap((line) => /^remote: (.*)/.exec(line)?.[1] ?? []).join("\n");
    const now = await this.list(remote.forFetching()).catch(() => undefined);
    // The hook may have pushed the very same commits first.
    if (hooked && remote.isTracked && now && moves.every(({ ref, to }) => now.branches.get(ref) === to))
      return true;
    throw remote.refusal(moves, rejections, host, now?.branches);
  }

  /** With `--depth`, git fails without a reason when the remote has none of the branches. True if that is so. */
  private async forgetIfNone(remote: Remote, patterns: string[]): Promise<boolean> {
    const isAsked = (branch: string): boolean => patterns.some((pattern) => matchesBranch(pattern, branch));
    if ([...(await this.list(remote)).branches.keys()].map(shortName).some(isAsked)) return false;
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

  private async talk(remote: Remote, { command, refs = [], input, env, hooked }: Request): Promise<Reply> {
    const { background, signal, onProgress } = remote.transfer;
    signal?.throwIfAborted();
    const interactive = !background && Boolean(process.stdin.isTTY && process.stderr.isTTY);
    const route = routeTo(remote, this.config, command[0] === "push");
    const child = this.git.start([...PATIENT, ...route.args, ...command, "--", route.name, ...refs], {
      env: { ...promptRules(interactive, background), ...route.env, ...env },
      // `ssh` asks on the terminal itself, whatever its input is, unless it has none.
      detached: !interactive,
    });
    child.stdin.end(input);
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
