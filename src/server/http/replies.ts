import type { IncomingHttpHeaders } from "node:http";
import { unescape as percentDecoded } from "node:querystring";
import { changedPrompts } from "../../store/changes.js";
import { sha256 } from "../../store/ledger/records.js";
import type { Store } from "../../store/store.js";
import { languageOf } from "./client.js";

const MOST_CACHED_BYTES = 64_000_000;
/** What an entry takes beside its URL and body. */
const ENTRY_BYTES = 500;

interface ReplyOptions {
  type?: string;
  versionId?: string;
  headers?: Record<string, string>;
}

/** An answer as it goes on the wire. */
export class Reply {
  readonly body: Buffer;
  readonly headers: Record<string, string>;
  readonly etag: string;
  /** Set where the answer shows one version of one prompt. */
  readonly versionId: string | undefined;

  /** An ETag starts with the id of the version shown, so that `If-Match` can name the base of an edit. */
  constructor(text: string, { type = "application/json", versionId, headers }: ReplyOptions = {}) {
    this.body = Buffer.from(text);
    this.versionId = versionId;
    this.etag = `"${versionId ? `${versionId}.` : ""}${sha256(this.body).slice(0, 16)}"`;
    this.headers = {
      "content-type": `${type}; charset=utf-8`,
      "content-length": String(this.body.length),
      "cache-control": "private, no-cache",
      "x-content-type-options": "nosniff",
      etag: this.etag,
      ...headers,
    };
  }

  static json(value: unknown, versionId?: string): Reply {
    return new Reply(JSON.stringify(value), { versionId });
  }

  isHeld(ifNoneMatch: string | undefined): boolean {
    return ifNoneMatch !== undefined && (ifNoneMatch === "*" || ifNoneMatch.includes(this.etag));
  }
}

/** The version that an `If-Match` header names, by an ETag of ours or by its bare id. */
export function baseVersion(ifMatch: string | undefined): string | undefined {
  if (ifMatch === undefined || ifMatch === "*") return undefined;
  return /version_\w+/.exec(ifMatch)?.[0] ?? ifMatch;
}

/** A URL has an answer for each language, since each is given the templates that it can fill in. */
export function replyKey(url: string, headers: IncomingHttpHeaders): string {
  const language = languageOf(headers);
  return language ? `${url} ${language}` : url;
}

/** The answers to reads, by `replyKey`, for as long as nothing that they show has changed. */
export class ReplyCache {
  private store: Store | undefined;
  private readonly replies = new Map<string, Reply>();
  private bytes = 0;

  has(url: string): boolean {
    return this.replies.has(url);
  }

  get(store: Store, url: string): Reply | undefined {
    return store === this.store ? this.replies.get(url) : undefined;
  }

  set(store: Store, url: string, reply: Reply): void {
    if (store !== this.store) return;
    if (this.bytes > MOST_CACHED_BYTES) this.drop(() => true);
    this.replies.set(url, reply);
    this.bytes += sizeOf(url, reply);
  }

  /** Goes on to a newer store. A write to one prompt leaves the answers about the others. */
  async follow(store: Store): Promise<void> {
    const before = this.replies.size > 0 ? this.store : undefined;
    // What is damaged is for the read that needs it to report.
    const isOutdated = before && (await outdatedBy(before, store).catch(() => undefined));
    this.drop(isOutdated ?? (() => true));
    this.store = store;
  }

  private drop(isOutdated: Outdated): void {
    this.bytes = 0;
    for (const [url, reply] of this.replies) {
      if (isOutdated(url, reply)) this.replies.delete(url);
      else this.bytes += sizeOf(url, reply);
    }
  }
}

function sizeOf(url: string, { body }: Reply): number {
  return url.length + body.length + ENTRY_BYTES;
}

type Outdated = (url: string, reply: Reply) => boolean;

async function outdatedBy(before: Store, after: Store): Promise<Outdated | undefined> {
  const names = await changedPrompts(before, after);
  if (!names) return undefined;
  const versionIds = new Set<string>();
  // Until now such a name may have led to another prompt, as its former name.
  const newNames: string[] = [];
  for (const name of names) {
    const record = await before.ledger.record(name);
    if (!record || record.gone) newNames.push(name);
    for (const { id } of record?.versions ?? []) versionIds.add(id);
  }
  return (url, { versionId }) => {
    if (versionId === undefined || versionIds.has(versionId)) return true;
    const asked = url.includes("%") ? percentDecoded(url).normalize("NFC") : url;
    // A tag that went away and came back has another history, though it holds the same.
    return /[?&]at=/.test(asked) || newNames.some((name) => asked.includes(name));
  };
}
