import { asPromptsError, type PromptsError, StorageError } from "../../base/errors.js";
import { byName } from "../../base/text.js";
import type { Prompt } from "../../core/prompt/types.js";
import type { Draft } from "../../git/model/draft.js";
import type { Step } from "../../git/model/history.js";
import { filesUnder, pathsUnder } from "../../git/model/trees.js";
import type { Oid } from "../../git/model/types.js";
import { Branch, LEDGER_BRANCH } from "./branch.js";
import { recordedEvent } from "./recorded-event.js";
import {
  deriveId,
  type LedgerEvent,
  type PromptRecord,
  SHAPES,
  sha256,
  type TagList,
  type VersionRecord,
} from "./records.js";
import { damaged, decode, type Shape } from "./shape.js";

export const FORMAT = 1;

/** Only a version with includes has the last. */
export const CONTENT_KINDS = ["yaml", "json", "source.yaml"] as const;
export type ContentKind = (typeof CONTENT_KINDS)[number];

export const LEDGER_PATHS = {
  format: "format.json",
  tags: "tags.json",
  events: "last-change.json",
  records: "prompts",
  record: (name: string): string => `prompts/${name}.json`,
  contents: "versions",
  // No name has an @, so a version's files cannot clash with the folder of a prompt below this one.
  content: (name: string, version: string, kind: ContentKind): string =>
    `versions/${name}/@${version}.${kind}`,
};

/** From its path within the records' folder. */
const nameOfRecord = (path: string): string =>
  path.endsWith(".json") ? path.slice(0, -".json".length) : path;

const firstTags = (): TagList => ({
  tags: ["production", "staging"].map((name) => ({
    name,
    id: deriveId("tag", name, 0),
    createdAt: "1970-01-01T00:00:00.000Z",
  })),
  deletedIds: [],
});

/** A version's files. */
export interface Content {
  file: Buffer;
  json: Buffer | string;
  source?: Buffer;
}

/** What a ledger commit did, unless it was made by hand. */
export async function ledgerEventsAt(draft: Draft, step: Step): Promise<LedgerEvent[] | undefined> {
  return (
    await recordedEvent<{ events: LedgerEvent[] }>(draft, step, LEDGER_PATHS.events, SHAPES.ledgerEvents)
  )?.events;
}

/** What some ledger commits did, those made by hand aside. */
export async function eventsOf(draft: Draft, steps: readonly Step[]): Promise<LedgerEvent[]> {
  const events: LedgerEvent[][] = [];
  for (const step of steps) events.push((await ledgerEventsAt(draft, step)) ?? []);
  return events.flat();
}

/** Reads the branch that holds every version of every prompt, and which tags exist. */
export class Ledger {
  /** What was read, and what a `LedgerWriter` has changed since. */
  readonly known = new Map<string, PromptRecord | undefined>();
  knownTags: TagList | undefined;

  private constructor(readonly branch: Branch) {}

  static async at(draft: Draft, tip: Oid | undefined): Promise<Ledger> {
    const ledger = new Ledger(await Branch.at(draft, tip));
    if (tip === undefined) return ledger;
    const { format } = await ledger.decode<{ format: number }>(LEDGER_PATHS.format, SHAPES.format);
    if (format <= FORMAT) return ledger;
    throw new StorageError(
      `${LEDGER_BRANCH} is in format ${format}, and this release reads up to format ${FORMAT}`,
      {
        hint: "upgrade git-prompts",
      },
    );
  }

  /** The record under a name, also where the prompt is gone. */
  async record(name: string): Promise<PromptRecord | undefined> {
    if (this.known.has(name)) return this.known.get(name);
    const oid = await this.branch.oidOf(LEDGER_PATHS.record(name));
    return oid === undefined ? undefined : this.load(name, oid);
  }

  /** The prompt that a name leads to, through any renames. */
  async follow(name: string): Promise<PromptRecord | undefined> {
    const first = await this.record(name);
    const record = first && (await this.trace(name, first.id));
    return record?.gone ? undefined : record;
  }

  /** Where the prompt with this id, once called `name`, is now; gone if it was deleted. */
  async trace(name: string, id: string): Promise<PromptRecord | undefined> {
    const visited = new Set([name]);
    for (const current of visited) {
      const record = await this.record(current);
      if (!record) return undefined;
      // A name along the way has been used again, so only a search can tell.
      if (record.id !== id) return (await this.prompts()).find((other) => other.id === id);
      if (!record.gone?.movedTo) return record;
      visited.add(record.gone.movedTo);
    }
    return undefined;
  }

  /** Every name that has a record, sorted. */
  async names(): Promise<string[]> {
    const stored = (await pathsUnder(this.branch.draft, this.branch.tree, LEDGER_PATHS.records)).map(
      nameOfRecord,
    );
    const names = stored.concat([...this.known.keys()]).sort();
    return names.filter((name, index) => name !== names[index - 1]);
  }

  /** The prompts that exist, by name. A damaged record goes to `onDamage`, and spoils none of the others. */
  async prompts(onDamage?: (error: PromptsError, name: string) => void): Promise<PromptRecord[]> {
    for (const [name, oid] of await this.storedRecords()) {
      if (!this.known.has(name))
        await this.load(name, oid).catch((error) => onDamage?.(asPromptsError(error), name));
    }
    const records = [...this.known.values()].filter(
      (record): record is PromptRecord => !!record && !record.gone,
    );
    return records.sort(byName);
  }

  async tags(): Promise<TagList> {
    this.knownTags ??= this.branch.tip
      ? await this.decode<TagList>(LEDGER_PATHS.tags, SHAPES.tagList)
      : firstTags();
    return this.knownTags;
  }

  /** For when files of the branch have changed behind the records that were read. */
  forget(): void {
    this.known.clear();
    this.knownTags = undefined;
  }

  /** The file as it was saved, with any includes expanded. */
  file(name: string, version: VersionRecord): Promise<Buffer> {
    return this.verified(LEDGER_PATHS.content(name, version.version, "yaml"), version.fileDigest);
  }

  /** The file as it was written, where it had includes. An earlier release leaves it behind in a rename. */
  async source(name: string, { version, source }: VersionRecord): Promise<Buffer | undefined> {
    const bytes = source && (await this.branch.read(LEDGER_PATHS.content(name, version, "source.yaml")));
    return bytes && sha256(bytes) === source?.digest ? bytes : undefined;
  }

  json(name: string, version: VersionRecord): Promise<Buffer> {
    return this.verified(LEDGER_PATHS.content(name, version.version, "json"), version.digest);
  }

  async content(name: string, version: VersionRecord): Promise<Content> {
    return {
      file: await this.file(name, version),
      json: await this.json(name, version),
      source: await this.source(name, version),
    };
  }

  async prompt(name: string, version: VersionRecord): Promise<Prompt> {
    const place = `${LEDGER_BRANCH}:${LEDGER_PATHS.content(name, version.version, "json")}`;
    return decode<Prompt>(await this.json(name, version), SHAPES.canonical, place);
  }

  /** The object id of each record in the last commit, by name. */
  async storedRecords(): Promise<Map<string, Oid>> {
    const files = await filesUnder(this.branch.draft, this.branch.tree, LEDGER_PATHS.records);
    return new Map(Array.from(files, ([path, oid]) => [nameOfRecord(path), oid]));
  }

  async recordAt(name: string, oid: Oid): Promise<PromptRecord> {
    const place = `${LEDGER_BRANCH}:${LEDGER_PATHS.record(name)}`;
    const record = decode<PromptRecord>(await this.branch.draft.blob(oid), SHAPES.prompt, place);
    if (record.name !== name) throw damaged(place, `it is the record of ${record.name}`);
    if (!record.gone && record.versions.length === 0) throw damaged(place, "it has no version");
    return record;
  }

  private async load(name: string, oid: Oid): Promise<PromptRecord> {
    const record = await this.recordAt(name, oid);
    this.known.set(name, record);
    return record;
  }

  private async decode<T>(path: string, shape: Shape): Promise<T> {
    return decode<T>(await this.branch.read(path), shape, `${LEDGER_BRANCH}:${path}`);
  }

  private async verified(path: string, digest: string): Promise<Buffer> {
    const bytes = await this.branch.read(path);
    if (bytes && sha256(bytes) === digest) return bytes;
    throw damaged(`${LEDGER_BRANCH}:${path}`, bytes ? "it does not match its digest" : "it is missing");
  }
}
