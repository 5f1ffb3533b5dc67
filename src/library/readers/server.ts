import { NetworkError } from "../../base/errors.js";
import { formatSelector, type Selector } from "../../core/version/reference.js";
import { selectVersion } from "../../core/version/select.js";
import type { Version } from "../../core/version/version.js";
import { isExact, type Reader, type Reading, type Saved, type Sides, type Wanted } from "../reader.js";
import { type Settings, textOption } from "../settings.js";
import type { ServerPlace, Storage } from "../types.js";
import { Api, jsonIn, type Send } from "./api.js";
import { matchesDigest, sha256 } from "./digest.js";

type Body = Saved & { candidate?: (Saved & { weight: number }) | null };

/** Reads from `prompts serve`, and keeps each answer in storage for a start during an outage. */
export class ServerReader implements Reader {
  readonly isLocal = false;
  private readonly api: Api;
  private readonly storage: Storage | undefined;

  constructor(
    { url, token, storage }: ServerPlace,
    private readonly settings: Settings,
    send: Send,
  ) {
    this.api = new Api({ url: textOption("url", url), token }, settings.timeoutMs, send);
    this.storage = storage;
  }

  async read({ name, selector }: Wanted, previous?: Sides): Promise<Reading> {
    const path = `prompts/${encodeURIComponent(name + formatSelector(selector))}`;
    const key = await sha256(this.api.base + path);
    try {
      const body = await this.api.get(path);
      const sides = await sidesIn(body, selector);
      if (!sides) throw this.api.outage("its answer is damaged, or is not the version that was asked for");
      if (JSON.stringify(sides) !== JSON.stringify(previous))
        await this.stored((storage) => storage.put(key, JSON.stringify(body)));
      return {
        sides,
        until: isExact(selector) ? Number.POSITIVE_INFINITY : Date.now() + this.settings.refreshMs,
      };
    } catch (error) {
      if (!(error instanceof NetworkError)) await this.stored((storage) => storage.delete(key));
      if (!(error instanceof NetworkError) || previous) throw error;
      const sides = await sidesIn(jsonIn((await this.stored((storage) => storage.get(key))) ?? ""), selector);
      if (!sides) throw error;
      return { sides, until: Date.now() + this.settings.retryMs, outage: error };
    }
  }

  list(): Promise<Version[]> {
    return this.everyPage("prompts");
  }

  versions(name: string): Promise<Version[]> {
    return this.everyPage(`prompts/${encodeURIComponent(name)}/versions`);
  }

  close(): void {
    this.api.close();
  }

  private async everyPage(path: string): Promise<Version[]> {
    const versions: Version[] = [];
    for (let query = ""; ; ) {
      const { items, nextCursor } = (await this.api.get(path + query)) as {
        items?: Version[];
        nextCursor?: string;
      };
      if (!Array.isArray(items)) throw this.api.outage("its answer is not a list of versions");
      versions.push(...items);
      if (!nextCursor) return versions;
      query = `?cursor=${encodeURIComponent(nextCursor)}`;
    }
  }

  /** A full or read-only disk fails no read. */
  private async stored<T>(use: (storage: Storage) => Promise<T>): Promise<T | undefined> {
    try {
      return this.storage && (await use(this.storage));
    } catch (error) {
      const message = `the last good values cannot be kept for a restart: ${Object(error).message}`;
      this.settings.warn({ kind: "remark", message, hint: "check the option cacheDir, or storage" });
      return undefined;
    }
  }
}

/** Nothing, unless the body is whole and meets the pin: it may have come through a proxy or off a disk. */
async function sidesIn(body: unknown, selector: Selector): Promise<Sides | undefined> {
  const { candidate, ...stable } = Object(body) as Body;
  if (!(await matchesDigest(stable))) return undefined;
  if (selector.kind !== "tag" && !selectVersion([stable], selector)) return undefined;
  if (!candidate) return { stable };
  const { weight, ...saved } = candidate;
  return (await matchesDigest(saved)) ? { stable, candidate: { saved, weight } } : undefined;
}
