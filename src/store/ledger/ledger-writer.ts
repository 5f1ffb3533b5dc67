import { StorageError } from "../../base/errors.js";
import { byName, count, firstLine } from "../../base/text.js";
import { describeOverride, majorOf } from "../../core/version/version.js";
import type { Stamp } from "./branch.js";
import { CONTENT_KINDS, type Content, FORMAT, LEDGER_PATHS, type Ledger } from "./ledger.js";
import type { LedgerEvent, PromptRecord, TagRecord } from "./records.js";
import { encode } from "./shape.js";

export type VersionEvent = Extract<LedgerEvent, { type: "version" }>;

type Floor = NonNullable<PromptRecord["floor"]>;

/** The highest major and number that a name has ever had. */
export function floorOf(record: PromptRecord | undefined): Floor {
  return (record?.versions ?? []).reduce(
    (floor, { version, number }) => ({
      major: Math.max(floor.major, majorOf(version)),
      number: Math.max(floor.number, number),
    }),
    record?.floor ?? { major: 0, number: 0 },
  );
}

/** A deleted prompt's name is not free for a rename: pins to it would come to mean the other prompt. */
export function canTakeName(prompt: PromptRecord, holder: PromptRecord | undefined): boolean {
  return !holder || holder.id === prompt.id || holder.gone?.movedTo !== undefined;
}

export function describeEvent(event: LedgerEvent): string {
  switch (event.type) {
    case "version": {
      const { version, message, unreviewed } = event.version;
      return `${event.name}@${version}: ${firstLine(message)}${overrideNote(unreviewed)}`;
    }
    case "move":
      return `Rename ${event.name} to ${event.to}${overrideNote(event.unreviewed)}`;
    case "delete":
      return `Delete ${event.name}${overrideNote(event.unreviewed)}`;
    case "create-tag":
      return `Create the tag ${event.tag}`;
    case "rename-tag":
      return `Rename the tag ${event.tag} to ${event.to}`;
    case "delete-tag":
      return `Delete the tag ${event.tag}`;
  }
}

function overrideNote(unreviewed: VersionEvent["version"]["unreviewed"]): string {
  return unreviewed ? ` (${describeOverride(unreviewed)})` : "";
}

/** Applies events to a ledger and commits them. Whether an event is allowed is for the caller to decide. */
export class LedgerWriter {
  private events: LedgerEvent[] = [];
  private readonly changed = new Map<string, PromptRecord>();

  constructor(private readonly ledger: Ledger) {}

  /** Whether the ledger is ahead of its last commit. */
  get hasChanges(): boolean {
    return this.events.length > 0;
  }

  async addVersion(event: VersionEvent, { file, json, source }: Content): Promise<PromptRecord> {
    const { name, promptId, version } = event;
    const before = await this.ledger.record(name);
    const record = {
      name,
      id: promptId,
      floor: before?.floor,
      versions: [...(before?.versions ?? []), version],
    };
    this.put(record);
    this.ledger.branch.write(LEDGER_PATHS.content(name, version.version, "yaml"), file);
    this.ledger.branch.write(LEDGER_PATHS.content(name, version.version, "json"), json);
    if (source) this.ledger.branch.write(LEDGER_PATHS.content(name, version.version, "source.yaml"), source);
    this.events.push(event);
    return record;
  }

  async apply(event: Exclude<LedgerEvent, { type: "version" }>): Promise<void> {
    if (event.type === "move" || event.type === "delete") {
      const movedTo = event.type === "move" ? event.to : undefined;
      await this.changeName(event.name, { movedTo, commit: event.commit, at: event.at });
    } else {
      const { tags, deletedIds } = await this.ledger.tags();
      this.ledger.knownTags = {
        tags: tagsAfter(tags, event).sort(byName),
        deletedIds: event.type === "delete-tag" ? [...deletedIds, event.tagId] : deletedIds,
      };
    }
    this.events.push(event);
  }

  async commit(stamp: Stamp): Promise<void> {
    const { events, ledger } = this;
    if (events.length === 0) return;
    const { branch } = ledger;
    if (!branch.tip) branch.write(LEDGER_PATHS.format, encode({ format: FORMAT }));
    for (const [name, record] of this.changed) branch.write(LEDGER_PATHS.record(name), encode(record));
    branch.write(LEDGER_PATHS.tags, encode(await ledger.tags()));
    branch.write(LEDGER_PATHS.events, encode({ events }));

    const lines = events.map((event) => describeEvent(event).replace(/\p{Cc}/gu, " "));
    const heading = lines.length > 1 ? `Record ${count(lines.length, "change")}\n\n` : "";
    const deletedTips = events.flatMap((event) =>
      event.type === "delete-tag" && event.tip ? [event.tip] : [],
    );
    await branch.commit(heading + lines.join("\n"), stamp, deletedTips);
    this.events = [];
    this.changed.clear();
  }

  private async changeName(name: string, gone: NonNullable<PromptRecord["gone"]>): Promise<void> {
    const { branch } = this.ledger;
    const record = await this.ledger.record(name);
    if (!record) throw new StorageError(`the ledger has no record of ${name}`);
    const { movedTo } = gone;
    for (const { version } of record.versions) {
      for (const kind of CONTENT_KINDS) {
        const path = LEDGER_PATHS.content(name, version, kind);
        const oid = await branch.oidOf(path);
        if (!oid) continue;
        if (movedTo) branch.link(LEDGER_PATHS.content(movedTo, version, kind), oid);
        branch.link(path, undefined);
      }
    }
    if (movedTo) {
      const floor = (await this.ledger.record(movedTo))?.floor;
      this.put({ name: movedTo, id: record.id, floor, versions: record.versions });
    }
    this.put({ name, id: record.id, floor: floorOf(record), gone, versions: [] });
  }

  private put(record: PromptRecord): void {
    this.ledger.known.set(record.name, record);
    this.changed.set(record.name, record);
  }
}

function tagsAfter(tags: readonly TagRecord[], event: Extract<LedgerEvent, { tagId: string }>): TagRecord[] {
  switch (event.type) {
    case "create-tag":
      return [...tags, { name: event.tag, id: event.tagId, createdAt: event.at }];
    case "delete-tag":
      return tags.filter(({ id }) => id !== event.tagId);
    case "rename-tag":
      return tags.map((tag) =>
        tag.id === event.tagId
          ? { ...tag, name: event.to, formerNames: [tag.name, ...(tag.formerNames ?? [])] }
          : tag,
      );
  }
}
