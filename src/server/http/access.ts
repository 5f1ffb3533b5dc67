import { createHash, createHmac, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import type { Person } from "../../git/model/types.js";
import { Refusal, readOnly } from "./refusal.js";
import type { Right, Token } from "./tokens.js";

export interface Caller {
  /** The token's name. Null on a server without tokens. */
  name: string | null;
  right: Right;
  /** Who a write is credited to. Without tokens that is git's own user. */
  author?: Person;
}

/** Long enough for the clocks of two replicas to differ a little. */
const LINK_SECONDS = 300;
const LOOPBACK = /^(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i;

export function isLoopback(host: string): boolean {
  return host === "::1" || LOOPBACK.test(host);
}

/** Decides who a request is from. */
export class Access {
  private readonly known: { secret: string; digest: Buffer; caller: Caller }[];
  private readonly anyone: Caller | undefined;

  constructor(
    tokens: readonly Token[],
    private readonly writable: boolean,
  ) {
    this.known = tokens.map(({ name, right, secret }) => ({
      secret,
      digest: digestOf(secret),
      caller: { name, right: writable ? right : "read", author: { name, email: "" } },
    }));
    this.anyone = tokens.length > 0 ? undefined : { name: null, right: writable ? "write" : "read" };
  }

  /**
   * Without tokens, only the browser's own headers keep a web page out: `Origin` tells a request from
   * another site, and `Host` one whose DNS name was pointed at this machine.
   */
  isForeign({ host = "", origin }: IncomingHttpHeaders): boolean {
    return !!this.anyone && (!LOOPBACK.test(host) || (origin !== undefined && origin !== `http://${host}`));
  }

  identify(headers: IncomingHttpHeaders): Caller | undefined {
    return this.anyone ?? this.holderOf(secretIn(headers));
  }

  /** A git host proves that it knows a token's secret in its own way: GitLab sends it, GitHub signs with it. */
  identifyHook(headers: IncomingHttpHeaders, body: Uint8Array): Caller | undefined {
    const signature = digestOf(String(headers["x-hub-signature-256"]));
    const signer = this.known.find(({ secret }) =>
      timingSafeEqual(
        signature,
        digestOf(`sha256=${createHmac("sha256", secret).update(body).digest("hex")}`),
      ),
    );
    return signer?.caller ?? this.holderOf(headers["x-gitlab-token"]) ?? this.identify(headers);
  }

  require(caller: Caller | undefined, right: Right): Caller {
    if (!caller) {
      const hint = "send one as `Authorization: Bearer SECRET`, as X-Auth-Token, or as the password of Basic";
      throw new Refusal("unauthorized", "the token is missing or unknown", hint);
    }
    if (right === "read" || caller.right === "write") return caller;
    if (!this.writable) throw readOnly();
    throw new Refusal("forbidden", `the token ${caller.name} may only read`, "use a token that may write");
  }

  /** The query of a link to `path`. The caller's own secret signs it, so every replica with that token honours it. */
  sign(caller: Caller, path: string, now = Date.now()): string {
    const expires = String(Math.floor(now / 1000) + LINK_SECONDS);
    const secret = this.known.find((token) => token.caller === caller)?.secret ?? "";
    return `expires=${expires}&signature=${signatureOf(secret, path, expires)}`;
  }

  /** Whoever was given the link. */
  requireSigner(path: string, { expires = "", signature = "" }: Record<string, string>): Caller {
    const signer = this.known.find(({ secret }) =>
      timingSafeEqual(digestOf(signature), digestOf(signatureOf(secret, path, expires))),
    );
    const caller = this.anyone ?? (Number(expires) * 1000 > Date.now() ? signer?.caller : undefined);
    if (caller) return caller;
    const message = signer ? "the link has expired" : "the link has no valid signature";
    throw new Refusal("forbidden", message, "ask for the version again, which gives a new link");
  }

  /** Digests have one length, and all are compared, so the time taken tells nothing of any secret. */
  private holderOf(secret: string | string[] | undefined): Caller | undefined {
    if (typeof secret !== "string") return undefined;
    const given = digestOf(secret);
    let holder: Caller | undefined;
    for (const { digest, caller } of this.known) if (timingSafeEqual(digest, given)) holder = caller;
    return holder;
  }
}

function digestOf(secret: string): Buffer {
  return createHash("sha256").update(secret).digest();
}

function signatureOf(secret: string, path: string, expires: string): string {
  return createHmac("sha256", secret).update(`link ${path} ${expires}`).digest("base64url");
}

function secretIn(headers: IncomingHttpHeaders): string | string[] | undefined {
  if (headers["x-auth-token"]) return headers["x-auth-token"];
  const [, scheme = "", value = ""] = /^(bearer|basic) +(.+)$/i.exec(headers.authorization ?? "") ?? [];
  if (scheme.toLowerCase() !== "basic") return value || undefined;
  const pair = Buffer.from(value, "base64").toString();
  return pair.slice(pair.indexOf(":") + 1);
}
