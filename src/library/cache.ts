import { asPromptsError, NetworkError, type PromptsError, StorageError } from "../base/errors.js";
import { isExact, namedReference } from "../core/version/reference.js";
import { takesCandidate } from "../core/version/rollout.js";
import { fallbackAsJson } from "./arguments.js";
import { checkMajor } from "./majors.js";
import { promptFrom } from "./prompt.js";
import type { Reader, Reading, Sides, Wanted } from "./reader.js";
import type { Settings } from "./settings.js";
import type { GetOptions, Prompt } from "./types.js";
import { awaited } from "./waiting.js";

/** An exact version is read again only for its `tags`, which are not worth a request for each call. */
const LEAST_EXACT_REFRESH_MS = 250;

/** The prompts of a reading. They are held as promises, so that a hit allocates nothing. */
interface Served {
  sides: Sides;
  stable: Promise<Prompt>;
  candidate?: Promise<Prompt>;
}

interface Entry {
  readonly reference: string;
  readonly wanted: Wanted;
  until: number;
  /** Asked for since the last sweep. */
  used: boolean;
  served?: Served;
  /** Why there is nothing to serve. */
  outage?: PromptsError;
  fallback?: { written: string; prompt: Promise<Prompt> };
  reading?: { done: Promise<Served>; lostAt: number };
}

/** Remembers what each reference means, and decides who waits for a reader and who gets the last answer. */
export class Cache {
  private readonly entries = new Map<string, Entry>();

  constructor(
    private readonly reader: Reader,
    private readonly settings: Settings,
  ) {}

  get(reference: string, options?: GetOptions): Promise<Prompt> {
    const entry = this.entries.get(reference);
    if (!entry?.served) return this.wait(reference, options);
    entry.used = true;
    if (Date.now() >= entry.until) {
      if (this.reader.isLocal) return this.wait(reference, options);
      this.refresh(entry);
    }
    return sideFor(entry.served, options?.key);
  }

  /** A read that is under way ends in an entry that nobody looks at any more. */
  clear(): void {
    this.entries.clear();
  }

  private async wait(reference: string, options: GetOptions | undefined): Promise<Prompt> {
    const { key, fallback } = options ?? {};
    const entry = this.entries.get(reference) ?? this.add(reference);
    if (fallback !== undefined && entry.outage) {
      if (Date.now() >= entry.until) this.refresh(entry);
      return this.fallBack(entry, fallback, entry.outage);
    }
    try {
      return sideFor(await awaited(() => this.read(entry)), key);
    } catch (error) {
      if (fallback !== undefined && this.isOutage(error)) return this.fallBack(entry, fallback, error);
      throw error;
    }
  }

  /** When full, drops the oldest entry that was not asked for since the last sweep. */
  private add(reference: string): Entry {
    const entry: Entry = { reference, wanted: namedReference(reference), until: 0, used: false };
    for (const [key, old] of this.entries) {
      if (this.entries.size < this.settings.cacheSize) break;
      this.entries.delete(key);
      if (old.used) this.entries.set(key, old);
      old.used = false;
    }
    this.entries.set(reference, entry);
    return entry;
  }

  /** What went wrong is kept for the next caller, or has gone to the callback. */
  private refresh(entry: Entry): void {
    if (!isReading(entry)) this.read(entry).catch(() => {});
  }

  private read(entry: Entry): Promise<Served> {
    if (entry.reading && isReading(entry)) return entry.reading.done;
    const done = this.ask(entry).finally(() => {
      entry.reading = undefined;
    });
    entry.reading = { done, lostAt: Date.now() + 2 * this.settings.timeoutMs };
    return done;
  }

  private async ask(entry: Entry): Promise<Served> {
    try {
      const { sides, until, outage } = await this.readingOf(entry);
      checkMajor(this.settings.majors, entry.wanted, sides.stable);
      const served = entry.served && isSame(entry.served.sides, sides) ? entry.served : this.serve(sides);
      Object.assign(entry, { served, until, outage: undefined, fallback: undefined });
      if (outage) this.warnOfStale(entry, served, outage);
      return served;
    } catch (thrown) {
      const error = asPromptsError(thrown);
      if (!this.isOutage(error)) {
        if (this.entries.get(entry.reference) === entry) this.entries.delete(entry.reference);
        throw error;
      }
      entry.until = Date.now() + this.settings.retryMs;
      if (entry.served) return this.warnOfStale(entry, entry.served, error);
      Object.assign(entry, { outage: error, fallback: undefined });
      throw error;
    }
  }

  /** Once an exact version has come from a remote, nothing that the remote says or does takes it away. */
  private async readingOf({ wanted, served }: Entry): Promise<Reading> {
    const reading = this.reader.read(wanted, served?.sides);
    if (this.reader.isLocal || !isExact(wanted.selector)) return reading;
    const until = (): number => Date.now() + Math.max(this.settings.refreshMs, LEAST_EXACT_REFRESH_MS);
    if (!served) return { ...(await reading), until: until() };
    const sides = (await reading.catch(() => undefined))?.sides;
    return { sides: sides?.stable.id === served.sides.stable.id ? sides : served.sides, until: until() };
  }

  /** A remote whose copy is damaged says as little about the prompt as one that is silent. */
  private isOutage(error: unknown): error is NetworkError | StorageError {
    return error instanceof NetworkError || (error instanceof StorageError && !this.reader.isLocal);
  }

  private serve(sides: Sides): Served {
    const { warn } = this.settings;
    const candidate = sides.candidate && Promise.resolve(promptFrom(sides.candidate.saved, warn));
    return { sides, stable: Promise.resolve(promptFrom(sides.stable, warn)), candidate };
  }

  private warnOfStale({ reference }: Entry, served: Served, error: PromptsError): Served {
    const message = `${reference} is served as last seen, at ${served.sides.stable.version}: ${error.message}`;
    this.settings.warn({ kind: "stale", message, hint: error.hint, reference, error });
    return served;
  }

  /** The callback hears of it once for each failed attempt, not once for each caller. */
  private fallBack(
    entry: Entry,
    fallback: GetOptions["fallback"] & {},
    error: PromptsError,
  ): Promise<Prompt> {
    const written = fallbackAsJson(fallback);
    if (entry.fallback?.written === written) return entry.fallback.prompt;
    const { reference, wanted } = entry;
    const { warn } = this.settings;
    const prompt = import("./fallback.js").then(({ unsaved }) =>
      promptFrom(unsaved(wanted.name, written), warn, true),
    );
    entry.fallback = { written, prompt };
    const message = `${reference} is served from its fallback: ${error.message}`;
    warn({ kind: "fallback", message, hint: error.hint, reference, error });
    return prompt;
  }
}

/** An edge runtime may drop a read when its request ends, and that one never settles. */
function isReading({ reading }: Entry): boolean {
  return reading !== undefined && Date.now() < reading.lostAt;
}

function isSame(a: Sides, b: Sides): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}

function sideFor({ sides, stable, candidate }: Served, key: string | undefined): Promise<Prompt> {
  if (!candidate || !sides.candidate) return stable;
  return takesCandidate(sides.stable.promptId, key ?? undefined, sides.candidate.weight) ? candidate : stable;
}
