import { NetworkError, NotFoundError } from "../../base/errors.js";
import { formatSelector } from "../../core/version/reference.js";
import type { Version } from "../../core/version/version.js";
import type { Reader, Reading, Sides, Wanted } from "../reader.js";
import { type Settings, textOption } from "../settings.js";
import type { ServerPlace, Storage } from "../types.js";
import { isVersion, sidesIn } from "./answers.js";
import { Api, jsonIn, type Send } from "./api.js";
import { sha256 } from "./digest.js";

const NOT_AS_ASKED = "its answer is damaged, or is not what was asked for";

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
    const path = pathOf(name + formatSelector(selector));
    const key = await sha256(this.api.base + path);
    try {
      const body = await this.api.get(path);
      const sides = await sidesIn(body, selector);
      if (!sides || !(await this.isCalled(name, sides.stable, previous))) throw this.api.outage(NOT_AS_ASKED);
      if (JSON.stringify(sides) !== JSON.stringify(previous))
        await this.stored((storage) => storage.put(key, JSON.stringify(body)));
      return { sides, until: Date.now() + this.settings.refreshMs };
    } catch (error) {
      // A refused token says nothing of the prompt, and other clients may share the storage.
      if (error instanceof NotFoundError) await this.stored((storage) => storage.delete(key));
      if (!(error instanceof NetworkError) || previous) throw error;
      const sides = await sidesIn(jsonIn((await this.stored((storage) => storage.get(key))) ?? ""), selector);
      if (!sides) throw error;
      return { sides, until: Date.now() + this.settings.retryMs, outage: error };
    }
  }

  list(): Promise<Version[]> {
    return this.everyPage("prompts");
  }

  async versions(name: string): Promise<Version[]> {
    const versions = await this.everyPage(`${pathOf(name)}/versions`);
    // As in `isCalled`, another name takes the word of the other route.
    const isOtherName = versions.some((version) => version.name !== name.normalize());
    const { promptId } = isOtherName ? Object(await this.api.get(pathOf(name))) : (versions[0] ?? {});
    if (promptId && versions.every((version) => version.promptId === promptId)) return versions;
    throw this.api.outage(NOT_AS_ASKED);
  }

  close(): void {
    this.api.close();
  }

  /** A prompt also answers to its id and its former names. A proxy's mix-up looks the same, so another route must agree. */
  private async isCalled(name: string, version: Version, previous: Sides | undefined): Promise<boolean> {
    if (version.name === name || version.promptId === name) return true;
    if (version.promptId === previous?.stable.promptId) return true;
    const { items } = await this.page(`${pathOf(name)}/versions?limit=1`);
    return items[0]?.promptId === version.promptId;
  }

  private async everyPage(path: string): Promise<Version[]> {
    const versions = new Map<string, Version>();
    const cursors = new Set<string>();
    for (let query = ""; ; ) {
      const { items, nextCursor } = await this.page(path + query);
      const expected = versions.size + items.length;
      for (const item of items) versions.set(`${item.name}@${item.version}`, item);
      const isStuck = nextCursor && (items.length === 0 || cursors.has(nextCursor));
      if (isStuck || versions.size < expected) throw this.api.outage("its pages go round in a circle");
      if (!nextCursor) return [...versions.values()];
      cursors.add(nextCursor);
      query = `?cursor=${encodeURIComponent(nextCursor)}`;
    }
  }

  private async page(path: string): Promise<{ items: Version[]; nextCursor?: string }> {
    const { items, nextCursor } = Object(await this.api.get(path));
    if (Array.isArray(items) && items.every(isVersion)) return { items, nextCursor };
    throw this.api.outage("its answer is not a list of versions");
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

function pathOf(reference: string): string {
  return `prompts/${encodeURIComponent(reference)}`;
}
