import { ConflictError, NetworkError, UsageError } from "../../base/errors.js";
import { listOf, printable, shellWord } from "../../base/text.js";
import { Draft } from "../model/draft.js";
import { descendsFrom } from "../model/history.js";
import { checkRefName, isRefName, lostRace, shortName } from "../model/ref-names.js";
import type { FetchOptions, ObjectReader, Oid, RefMove, Transfer } from "../model/types.js";
import type { Config } from "./config-file.js";
import { isTokenHost, webAddress } from "./token.js";

/** Git reads the first as "no limit, on any branch", and the second as a limit that no branch reaches. */
const DEPTH = { unshallow: 2 ** 31 - 1, wholeBranch: 2 ** 31 - 2 };
/** How often a fetch starts over when another one moves the same refs. */
export const FETCH_ATTEMPTS = 8;

const DEFAULT_TIMEOUT_SECONDS = 60;

const DENIED = /authentication failed|could not read (?:username|password)|\b40[13]\b/i;

// What a host may say, and the step that then helps. The first match wins.
const HINTS: [RegExp, string][] = [
  [DENIED, "check that your git credentials, or the token in PROMPTS_GIT_TOKEN, give access to it"],
  [/host key verification/i, "connect to the host once with `ssh`, to check and accept its key"],
  [/permission denied \(/i, "check that your SSH key is loaded, and that the host knows it"],
  [/no answer for/, "try again, or allow more seconds with PROMPTS_GIT_TIMEOUT"],
  [/pre-push hook/, "mend what the hook reports"],
  [/(?:)/, "check the remote's address and your connection"],
];

export interface Credentials {
  username: string;
  password: string;
}

/** A ref that the host would not move, and the reason that it gave. */
export interface Rejection {
  ref: string;
  reason: string;
}

function rewrite(config: Config, url: string, rule: string): string | undefined {
  const [longest] = config.settings
    .filter(({ key, value }) => key.startsWith("url.") && key.endsWith(`.${rule}`) && url.startsWith(value))
    .sort((a, b) => b.value.length - a.value.length);
  return longest && longest.key.slice("url.".length, -rule.length - 1) + url.slice(longest.value.length);
}

function decoded(text: string): string {
  return text.replace(/(?:%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

export function originsOf(remote: string, config: Config): string[] {
  return (["fetch", "push"] as const).flatMap(
    (purpose) => new Remote({ remote }, config, purpose).web?.origin ?? [],
  );
}

/** A configured remote, and what both transports must agree on about it. */
export class Remote {
  readonly name: string;
  readonly url: string;
  /** Parsed, when the address is HTTP or HTTPS. */
  readonly web: URL | undefined;
  /** How long the host may stay silent. */
  readonly timeoutSeconds = Math.max(0, Number(process.env.PROMPTS_GIT_TIMEOUT)) || DEFAULT_TIMEOUT_SECONDS;

  constructor(
    private readonly transfer: Transfer,
    config: Config,
    private readonly purpose: "fetch" | "push",
  ) {
    const name = transfer.remote;
    this.name = name;
    const [url] = config.all(`remote.${name}.url`);
    if (!url || !isRefName(this.trackingRef("HEAD"))) {
      throw new UsageError(`there is no remote named ${printable(name)}`, {
        hint: `add it with \`git remote add ${shellWord(name)} URL\``,
      });
    }
    const [pushUrl] = purpose === "push" ? config.all(`remote.${name}.pushurl`) : [];
    const forPush = purpose === "push" && !pushUrl ? rewrite(config, url, "pushinsteadof") : undefined;
    this.url = forPush ?? rewrite(config, pushUrl ?? url, "insteadof") ?? pushUrl ?? url;
    this.web = webAddress(this.url);
  }

  trackingRef(branch: string): string {
    return `refs/remotes/${this.name}/${shortName(branch)}`;
  }

  /** From `PROMPTS_GIT_TOKEN`, which holds a token or `user:token`. */
  token(): Credentials | undefined {
    const token = process.env.PROMPTS_GIT_TOKEN?.trim();
    if (!token || !this.web || !this.mayGetToken(this.web)) return undefined;
    const [, username, password = token] = /^([^:]+):(.+)$/.exec(token) ?? [];
    return { username: username ?? (decoded(this.web.username) || "x-access-token"), password };
  }

  /** As in git, a password in the address comes first. */
  credentials(): Credentials | undefined {
    const written = {
      username: decoded(this.web?.username ?? ""),
      password: decoded(this.web?.password ?? ""),
    };
    return written.password ? written : (this.token() ?? (written.username ? written : undefined));
  }

  redact(text: string): string {
    const secrets = [this.token()?.password, this.web?.password, this.credentials()?.password];
    const bare = text.replace(/(https?:\/\/)[^\s/]*@/gi, "$1").replace(/(:\/\/[^\s/:]*):[^\s/]*@/g, "$1@");
    return printable(
      secrets.reduce<string>((rest, secret) => (secret ? rest.replaceAll(secret, "***") : rest), bare),
    );
  }

  failure(words: string): NetworkError {
    const action = this.purpose === "push" ? "push to" : "read from";
    return new NetworkError(this.redact(`could not ${action} ${this.name} (${this.url}): ${words}`), {
      hint: this.hintFor(words),
    });
  }

  silence(seconds = this.timeoutSeconds): NetworkError {
    return this.failure(`no answer for ${seconds} s`);
  }

  /** Hosts word a lost race in many ways, so their branches are compared as well. */
  refusal(
    moves: readonly RefMove[],
    rejections: readonly Rejection[],
    said: string,
    now?: Map<string, Oid>,
  ): Error {
    const words = [said.trim(), ...new Set(rejections.map(({ reason }) => reason))]
      .filter(Boolean)
      .join("\n");
    const [, contested] = /cannot lock ref '(\S+)': (?:is at|.*(?:File|already) exists)/.exec(words) ?? [];
    const raced = contested ?? (now && staleMove(moves, now)?.ref);
    if (raced) return lostRace(raced);
    // In an atomic push, the refs that were not at fault are turned down too.
    const culprits = rejections.filter(({ reason }) => !/^atomic /.test(reason));
    const named = culprits.length > 0 ? culprits : rejections;
    const deleting = named.every(({ ref }) => moves.some((move) => move.ref === ref && !move.to));
    const branches = listOf(named.map(({ ref }) => shortName(ref)));
    const reasons = [...new Set(named.map(({ reason }) => reason))].join("; ");
    const message = `${this.name} refused to ${deleting ? "delete" : "update"} ${branches} (${reasons})`;
    return new NetworkError(this.redact(said.trim() ? `${message}:\n${said.trim()}` : message), {
      hint: `ask whoever runs the repo to let you push to ${branches}`,
    });
  }

  private mayGetToken(address: URL): boolean {
    return (this.transfer.tokenOrigins?.includes(address.origin) ?? true) || isTokenHost(address);
  }

  private hintFor(words: string): string | undefined {
    const { web } = this;
    if (web && DENIED.test(words) && process.env.PROMPTS_GIT_TOKEN && !this.mayGetToken(web)) {
      return `PROMPTS_GIT_TOKEN was not sent, as this is not your own remote's host; if the token is for it too, add ${web.origin} to PROMPTS_GIT_TOKEN_HOSTS`;
    }
    return HINTS.find(([pattern]) => pattern.test(words))?.[1];
  }
}

/** A move whose ref is neither where the caller saw it nor where it is headed. */
export function staleMove(
  moves: readonly RefMove[],
  branches: ReadonlyMap<string, Oid>,
): RefMove | undefined {
  return moves.find(({ ref, from, to }) => branches.get(ref) !== from && !(to && branches.get(ref) === to));
}

/** How many commits of each branch to ask for, where that has to be said. */
export function depthFor({ depth, unshallow }: FetchOptions, isShallow: boolean): number | undefined {
  if (depth || !isShallow) return depth;
  return unshallow ? DEPTH.unshallow : DEPTH.wholeBranch;
}

/** A pattern is a branch's short name, and may end in `*`. */
export function matchesBranch(pattern: string, branch: string): boolean {
  return pattern.endsWith("*") ? branch.startsWith(pattern.slice(0, -1)) : branch === pattern;
}

export function checkBranchPatterns(branches: readonly string[]): void {
  for (const branch of branches) checkRefName(`refs/heads/${branch.replace(/\*$/, "x")}`);
}

export async function checkFastForwards(objects: ObjectReader, moves: readonly RefMove[]): Promise<void> {
  const draft = new Draft(objects);
  for (const { ref, from, to } of moves) {
    checkRefName(ref);
    if (!from || !to || (await descendsFrom(draft, to, from))) continue;
    throw new ConflictError(`pushing ${shortName(ref)} would drop commits that the remote has`, {
      hint: "run `prompts pull` first",
    });
  }
}

/** Progress redraws its line after a carriage return. Only lines that were meant to stay are kept. */
export class Messages {
  readonly kept: string[] = [];
  private rest = "";

  constructor(private readonly onLine?: (line: string) => void) {}

  add(text: string): void {
    const lines = (this.rest + text).split(/[\r\n]/);
    this.rest = lines.pop() ?? "";
    for (const line of lines.map((one) => one.trimEnd()).filter(Boolean)) {
      // `Counting objects:  40% (2/5)`, `Enumerating objects: 5, done.`, `Total 3 (delta 0)`
      const progress = /^(?:remote: )?(?:[A-Z][a-z ]+: +\d+(?:%|, done|$)|Total \d|Delta compression)/.test(
        line,
      );
      if (progress) this.onLine?.(line);
      else if (this.kept.length < 200) this.kept.push(line);
    }
  }
}
