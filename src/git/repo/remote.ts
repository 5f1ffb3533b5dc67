import { NetworkError } from "../../base/errors.js";
import { listOf, printable } from "../../base/text.js";
import { lostRace, shortName } from "../model/ref-names.js";
import {
  type FetchOptions,
  type Missing,
  type Oid,
  OtherHashError,
  type RefMove,
  type Transfer,
  type Transport,
} from "../model/types.js";
import { type Address, addressesOf } from "./addresses.js";
import type { Config, Setting } from "./config-file.js";
import { isTokenHost, webAddress } from "./token.js";

/** Git reads the first as "no limit, on any branch", and the second as a limit that no branch reaches. */
const DEPTH = { unshallow: 2 ** 31 - 1, wholeBranch: 2 ** 31 - 2 };
/** How often a fetch starts over when another one moves the same refs. */
export const FETCH_ATTEMPTS = 8;

const DEFAULT_TIMEOUT_SECONDS = 60;

const DENIED = /authentication failed|could not read (?:username|password)|\b40[13]\b/i;
const OTHER_HASH = /mismatched algorithms|support this repository's (?:object format|hash algorithm)/;

// What a host may say, and the step that then helps. The first match wins.
const HINTS: [RegExp, string][] = [
  [DENIED, "check that your git credentials, or the token in PROMPTS_GIT_TOKEN, give access to it"],
  [OTHER_HASH, "one repo names its objects by SHA-1 and the other by SHA-256; clone the remote anew"],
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

/** How an engine talks to one address. */
export interface Connection {
  list(remote: Remote): ReturnType<Transport["listRemote"]>;
  fetch(remote: Remote, branches: readonly string[], options: FetchOptions): Promise<void>;
  fetchMissing?(remote: Remote, missing: Missing): Promise<void>;
  /** Whether anything changed. Where the address is not tracked, a move need only be a fast-forward there. */
  push(remote: Remote, moves: readonly RefMove[]): Promise<boolean>;
}

function decoded(text: string): string {
  return text.replace(/(?:%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

/** One address of a configured remote, and what both transports must agree on about it. */
export class Remote {
  readonly name: string;
  readonly url: string;
  /** Parsed, when the address is HTTP or HTTPS. */
  readonly web: URL | undefined;
  /** Whether the remote-tracking refs stand for this address. Another may lead to a mirror or a fork. */
  readonly isTracked: boolean;
  /** How long the host may stay silent. */
  readonly timeoutSeconds = Math.max(0, Number(process.env.PROMPTS_GIT_TIMEOUT)) || DEFAULT_TIMEOUT_SECONDS;

  private constructor(
    readonly transfer: Transfer,
    private readonly config: Config,
    private readonly purpose: "fetch" | "push",
    readonly address: Address,
  ) {
    this.name = transfer.remote;
    this.web = webAddress(address.url);
    this.isTracked = address.url === addressesOf(this.name, config)[0].url;
    // The user name also keeps the address from matching the rewrite once more.
    if (this.web && address.usesTokenAlone)
      Object.assign(this.web, { username: "x-access-token", password: "" });
    this.url = address.usesTokenAlone ? `${this.web}` : address.url;
  }

  static toFetch(transfer: Transfer, config: Config): Remote {
    return new Remote(transfer, config, "fetch", addressesOf(transfer.remote, config)[0]);
  }

  /** The tracked one is first: it alone decides a race, so no other gets the commits that lost. */
  static toPush(transfer: Transfer, config: Config): Remote[] {
    const [, ...addresses] = addressesOf(transfer.remote, config);
    const remotes = addresses.map((address) => new Remote(transfer, config, "push", address));
    return remotes.sort((a, b) => Number(b.isTracked) - Number(a.isTracked));
  }

  forFetching(): Remote {
    return this.isTracked ? this : Remote.toFetch(this.transfer, this.config);
  }

  /** Whether git, given the remote's name alone, does just what is wanted. */
  get goesByName(): boolean {
    const isOnlyOne = this.purpose === "fetch" || addressesOf(this.name, this.config).length === 2;
    return isOnlyOne && this.isTracked && !this.address.usesTokenAlone;
  }

  /** The origins of the fetch address and the first push address. Further ones are mirrors, with their own hosts. */
  ownOrigins(): string[] {
    return addressesOf(this.name, this.config)
      .slice(0, 2)
      .flatMap(({ url }) => webAddress(url)?.origin ?? []);
  }

  /** The `http.extraHeader` settings that may sign in to this host. */
  authorizationHeaders(): Setting[] {
    return this.config.settings.filter(({ key, value }) => {
      const [isHeader, url] = /^http\.(?:(.+)\.)?extraheader$/.exec(key) ?? [];
      return isHeader && /^authorization:/i.test(value) && (!url || webAddress(url)?.host === this.web?.host);
    });
  }

  /** This address with the token alone, if the failure may be due to other credentials that went before it. */
  withTokenAfter({ message }: NetworkError): Remote | undefined {
    const isDenied = DENIED.test(message) || /repository .*not found|\b404\b/i.test(message);
    if (!isDenied || !this.token() || !this.addedCredentials()) return undefined;
    return new Remote(this.transfer, this.config, this.purpose, { ...this.address, usesTokenAlone: true });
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
    return new (OTHER_HASH.test(words) ? OtherHashError : NetworkError)(
      this.redact(`could not ${action} ${this.name} (${this.url}): ${words}`),
      {
        hint: this.hintFor(words),
      },
    );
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
    const host = this.isTracked ? this.name : `${this.name} (${this.url})`;
    const message = `${host} refused to ${deleting ? "delete" : "update"} ${branches} (${reasons})`;
    return new NetworkError(this.redact(said.trim() ? `${message}:\n${said.trim()}` : message), {
      hint:
        /fetch first|non-fast-forward/.test(reasons) && !this.isTracked
          ? `it has commits that the address which ${this.name} fetches from lacks; bring them there, or delete ${branches} at this address`
          : `ask whoever runs the repo to let you push to ${branches}`,
    });
  }

  private mayGetToken(address: URL): boolean {
    return (this.transfer.tokenOrigins ?? this.ownOrigins()).includes(address.origin) || isTokenHost(address);
  }

  /** The setting in git's config that gives this host credentials unasked. */
  private addedCredentials(): string | undefined {
    if (!this.web || this.address.usesTokenAlone) return undefined;
    if (this.web.password && !webAddress(this.address.written)?.password) return "url.*.insteadOf";
    return this.authorizationHeaders().length > 0 ? "http.extraHeader" : undefined;
  }

  private hintFor(words: string): string | undefined {
    const { web } = this;
    if (web && DENIED.test(words)) {
      if (process.env.PROMPTS_GIT_TOKEN && !this.mayGetToken(web))
        return `PROMPTS_GIT_TOKEN was not sent, as this is not your own remote's host; if the token is for it too, add ${web.origin} to PROMPTS_GIT_TOKEN_HOSTS`;
      const setting = this.addedCredentials();
      if (setting)
        return `the credentials came from ${setting} in git's config, where a CI runner puts its own; give them access, or set PROMPTS_GIT_TOKEN`;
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
