import { firstLine, shellWord } from "../../base/text.js";
import { nextVersion } from "../../core/plan/next-version.js";
import { highestBump } from "../../core/version/bump.js";
import type { IncludedFragment } from "../../core/version/records.js";
import { isInLine, newest } from "../../core/version/version.js";
import { descendsFrom, type Step } from "../../git/model/history.js";
import type { Oid } from "../../git/model/types.js";
import { LEDGER_BRANCH } from "../ledger/branch.js";
import { comparablePrompt } from "../ledger/comparable.js";
import { Ledger, ledgerEventsAt } from "../ledger/ledger.js";
import { canTakeName, describeEvent, floorOf, LedgerWriter } from "../ledger/ledger-writer.js";
import { nextNumber, reasonsFor, startingPoint } from "../ledger/new-version.js";
import type { LedgerEvent, PromptRecord, TagRecord, VersionRecord } from "../ledger/records.js";
import type { Conflict } from "./conflict.js";
import type { Outcome } from "./outcome.js";
import { replayPlainCommit } from "./replay-plain-commit.js";

type EventOf<Type extends LedgerEvent["type"]> = Extract<LedgerEvent, { type: Type }>;

export type PublishedTip = (tag: TagRecord) => Promise<Oid | undefined>;

/** Puts local ledger commits on top of the published ledger, event by event. The published side wins. */
export class LedgerReplay {
  private readonly writer: LedgerWriter;
  /** By the digest of a fragment's new text: a user whose version of it is withdrawn. */
  private readonly lostFragments = new Map<string, string>();

  constructor(
    private readonly ledger: Ledger,
    private readonly outcome: Outcome,
    private readonly publishedTip: PublishedTip,
  ) {
    this.writer = new LedgerWriter(ledger);
  }

  async run(work: readonly Step[]): Promise<void> {
    const { branch } = this.ledger;
    for (const step of work) {
      const events = await ledgerEventsAt(branch.draft, step);
      if (!events) {
        this.outcome.conflicts.push(...(await replayPlainCommit(branch, step, LEDGER_BRANCH)));
        this.ledger.forget();
        continue;
      }
      await this.repeat(step, events);
    }
  }

  /** Does some or all of a commit's events again, as one commit. */
  async repeat(step: Step, events: readonly LedgerEvent[]): Promise<void> {
    const local = await Ledger.at(this.ledger.branch.draft, step.oid);
    for (const event of events) await this.noteLostFragments(event);
    for (const event of events) await this.replay(event, local);
    await this.writer.commit(step);
  }

  private replay(event: LedgerEvent, local: Ledger): Promise<void> {
    if (event.type === "version") return this.version(event, local);
    return "promptId" in event ? this.nameChange(event) : this.tagChange(event);
  }

  private async version(event: EventOf<"version">, local: Ledger): Promise<void> {
    const { version: ours } = event;
    const record = await this.ledger.trace(event.name, event.promptId);
    if (!record) {
      const taken = await this.ledger.record(event.name);
      const isFree = !taken || (taken.gone && `${floorOf(taken).major + 1}.0.0` === ours.version);
      if (isFree && ours.parent === undefined) return this.add(event, local, taken, ours);
      return this.withdraw(event, taken ? "another prompt had or has that name" : "it has no such prompt");
    }
    if (record.gone) return this.withdraw(event, `${record.name} was deleted`);
    if (record.versions.some(({ id }) => id === ours.id)) return;

    const head = newest(record.versions, ours.line);
    if (!head) return this.withdraw(event, `${record.name} has no line ${ours.line}`);
    const standing = await this.standing(ours, record, head);
    if (standing === "follows") return this.follow(event, local, record, head);
    if (typeof standing === "object") return void this.outcome.replaced.set(ours.id, standing);
    if (standing === "superseded") {
      this.outcome.drop(ours);
      this.outcome.superseded.set(ours.id, head);
      this.outcome.notes.push(
        `${event.name} ${ours.version} is already superseded by the published ${head.version}`,
      );
      return;
    }
    const base = this.parentOf(ours, record);
    this.withdraw(event, `${head.version} ${JSON.stringify(head.message)} by ${head.author.name}`, {
      edits: {
        base: base && (await comparablePrompt(this.ledger, record.name, base)),
        ours: await comparablePrompt(local, event.name, ours),
        theirs: await comparablePrompt(this.ledger, record.name, head),
      },
    });
  }

  /** How a local version stands to the published ones, or else the one of them that has its content. */
  private async standing(
    ours: VersionRecord,
    record: PromptRecord,
    head: VersionRecord,
  ): Promise<"follows" | "superseded" | "conflicts" | VersionRecord> {
    const parent = this.parentOf(ours, record);
    if (head === parent) return "follows";
    const since = record.versions.slice(parent ? record.versions.indexOf(parent) + 1 : 0);
    const twin = since.findLast(({ digest }) => digest === ours.digest);
    const { draft } = this.ledger.branch;
    const isLater =
      twin !== head && ours.commit !== head.commit && (await descendsFrom(draft, ours.commit, head.commit));
    if (isLater) return "follows";
    return twin ?? ((await descendsFrom(draft, head.commit, ours.commit)) ? "superseded" : "conflicts");
  }

  private parentOf({ parent }: VersionRecord, { versions }: PromptRecord): VersionRecord | undefined {
    const parentId = this.currentId(parent);
    return versions.find(({ id }) => id === parentId);
  }

  /** An edit of a fragment reaches all its users or none, so those that conflict are found before any is added. */
  private async noteLostFragments(event: LedgerEvent): Promise<void> {
    if (event.type !== "version" || !event.version.source) return;
    const { version: ours } = event;
    const record = await this.ledger.trace(event.name, event.promptId);
    const head = record && !record.gone ? newest(record.versions, ours.line) : undefined;
    if (!record || !head || (await this.standing(ours, record, head)) !== "conflicts") return;
    for (const { digest } of fragmentsNewIn(ours, [head, this.parentOf(ours, record)]))
      this.lostFragments.set(digest, event.name);
  }

  /** Adds the local version after `head`, with the bump that it earns from there. */
  private async follow(
    event: EventOf<"version">,
    local: Ledger,
    record: PromptRecord,
    head: VersionRecord,
  ): Promise<void> {
    const { version: ours } = event;
    const earned = highestBump(ours.reasons.map(({ bump }) => bump));
    const atLeast = ours.parent !== undefined && ours.bump !== earned ? ours.bump : "none";
    const prompt = await comparablePrompt(local, event.name, ours);
    const start = await startingPoint(this.ledger, record.name, head);
    const { version, bump, changes } = nextVersion(start, prompt, atLeast);
    if (bump === "none") return void this.outcome.replaced.set(ours.id, head);
    const lost = fragmentsNewIn(ours, [head]).find(({ digest }) => this.lostFragments.has(digest));
    if (lost) {
      const other = this.lostFragments.get(lost.digest);
      const theirs = `a change of ${other}, which shares your edit of the fragment ${lost.name}`;
      return this.withdraw(event, theirs, { needsMerge: true });
    }
    if (ours.line !== undefined && !isInLine(version, ours.line)) {
      return this.withdraw(event, `line ${ours.line} went on to ${head.version}`);
    }
    if (version !== ours.version) {
      this.outcome.notes.push(
        `${record.name} ${ours.version} is now ${version}, after the published ${head.version}`,
      );
    }
    await this.add(event, local, record, {
      ...ours,
      version,
      bump,
      reasons: reasonsFor(changes),
      parent: head.id,
    });
  }

  private async add(
    event: EventOf<"version">,
    local: Ledger,
    record: PromptRecord | undefined,
    next: VersionRecord,
  ): Promise<void> {
    const version = { ...next, number: nextNumber(record, next.number) };
    const content = await local.content(event.name, event.version);
    await this.writer.addVersion({ ...event, name: record?.name ?? event.name, version }, content);
    this.outcome.replaced.set(version.id, version);
  }

  private withdraw(
    { name, version }: EventOf<"version">,
    theirs: string,
    { edits, needsMerge = edits !== undefined }: Pick<Conflict, "edits"> & { needsMerge?: boolean } = {},
  ): void {
    const base = version.line === undefined ? "" : ` --base ${version.line}`;
    const save = `prompts save ${shellWord(name)}${base} -m ${shellWord(firstLine(version.message))}`;
    this.outcome.drop(version);
    this.outcome.conflicts.push({
      subject: name,
      ours: `${version.version} ${JSON.stringify(version.message)} by ${version.author.name}`,
      theirs,
      redo: needsMerge ? ["git pull --no-rebase", save] : [save],
      isEdit: true,
      edits,
    });
  }

  private async nameChange(event: EventOf<"move" | "delete">): Promise<void> {
    const record = await this.ledger.trace(event.name, event.promptId);
    if (!record || (event.type === "move" ? record.name === event.to : record.gone)) return;

    const last = record.versions.at(-1);
    let theirs: string | undefined;
    if (!last) theirs = "it was deleted";
    else if (record.name !== event.name) theirs = `it was renamed to ${record.name}`;
    else if (event.type === "delete" && last.id !== this.currentId(event.lastId))
      theirs = `${last.version} was saved`;
    else if (event.type === "move" && !canTakeName(record, await this.ledger.record(event.to)))
      theirs = `${event.to} is taken`;

    if (theirs === undefined) {
      this.outcome.renamedOrDeleted.add(event.promptId);
      return this.writer.apply(event);
    }
    const words = event.type === "move" ? ["mv", record.name, event.to] : ["delete", record.name];
    this.refuse(event, event.name, theirs, last ? words : undefined);
  }

  private async tagChange(event: EventOf<"create-tag" | "rename-tag" | "delete-tag">): Promise<void> {
    const { tags, deletedIds } = await this.ledger.tags();
    const tag = tags.find(({ id }) => id === event.tagId);
    const isTaken = (name: string): boolean => tags.some((other) => other.name === name);
    if (this.outcome.dropped.has(event.tagId)) return;

    if (event.type === "create-tag") {
      if (tag?.name === event.tag) return;
      if (!tag && !deletedIds.includes(event.tagId) && !isTaken(event.tag)) return this.writer.apply(event);
      this.outcome.dropped.add(event.tagId);
      return this.refuse(event, event.tag, "another tag had or has that name", ["tag", "create", event.tag]);
    }
    if (event.type === "rename-tag") {
      if (tag?.name === event.to) return;
      if (!tag) return this.refuse(event, event.tag, "it was deleted");
      if (tag.name === event.tag && !isTaken(event.to)) return this.writer.apply(event);
      const theirs = tag.name === event.tag ? `${event.to} is taken` : `it was renamed to ${tag.name}`;
      return this.refuse(event, event.tag, theirs, ["tag", "rename", tag.name, event.to]);
    }
    if (!tag) return;
    const tip = await this.publishedTip(tag);
    const isUnmoved = !tip || (!!event.tip && (await descendsFrom(this.ledger.branch.draft, event.tip, tip)));
    if (isUnmoved && tag.name === event.tag) return this.writer.apply(event);
    this.refuse(event, event.tag, isUnmoved ? `it was renamed to ${tag.name}` : "it was moved", [
      "tag",
      "delete",
      tag.name,
    ]);
  }

  private refuse(event: LedgerEvent, subject: string, theirs: string, redo?: readonly string[]): void {
    const commands = redo ? [["prompts", ...redo].map(shellWord).join(" ")] : [];
    const isEdit = "promptId" in event;
    this.outcome.conflicts.push({ subject, ours: describeEvent(event), theirs, redo: commands, isEdit });
  }

  private currentId(id: string | undefined): string | undefined {
    return id === undefined ? undefined : (this.outcome.replaced.get(id)?.id ?? id);
  }
}

/** The fragments of a version whose text none of the others has. */
function fragmentsNewIn(
  { source }: VersionRecord,
  others: readonly (VersionRecord | undefined)[],
): IncludedFragment[] {
  const known = new Set(
    others.flatMap((other) => other?.source?.fragments ?? []).map(({ digest }) => digest),
  );
  return source?.fragments.filter(({ digest }) => !known.has(digest)) ?? [];
}
