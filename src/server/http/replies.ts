import { sha256 } from "../../store/ledger/records.js";
import type { Store } from "../../store/store.js";

const MOST_CACHED_BYTES = 64_000_000;
/** What an entry takes beside its URL and body. */
const ENTRY_BYTES = 500;

/** An answer as it goes on the wire. */
export class Reply {
  readonly body: Buffer;
  readonly headers: Record<string, string>;
  readonly etag: string;

  /** An ETag starts with the id of the version shown, so that `If-Match` can name the base of an edit. */
  constructor(
    text: string,
    { type = "application/json", versionId }: { type?: string; versionId?: string } = {},
  ) {
    this.body = Buffer.from(text);
    this.etag = `"${versionId ? `${versionId}.` : ""}${sha256(this.body).slice(0, 16)}"`;
    this.headers = {
      "content-type": `${type}; charset=utf-8`,
      "content-length": String(this.body.length),
      "cache-control": "private, no-cache",
      "x-content-type-options": "nosniff",
      etag: this.etag,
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

/** The answers to reads, by URL, for as long as the store that gave them is the current one. */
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
    if (store !== this.store || this.bytes > MOST_CACHED_BYTES) {
      this.replies.clear();
      this.bytes = 0;
      this.store = store;
    }
    this.replies.set(url, reply);
    this.bytes += url.length + reply.body.length + ENTRY_BYTES;
  }
}
