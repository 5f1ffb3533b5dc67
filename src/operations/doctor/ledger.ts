import { isDeepStrictEqual } from "node:util";
import { listOf, shellWord } from "../../base/text.js";
import type { Draft } from "../../git/model/draft.js";
import { firstParents } from "../../git/model/history.js";
import { entryAt, filesUnder } from "../../git/model/trees.js";
import type { Oid } from "../../git/model/types.js";
import { Branch, LEDGER_BRANCH } from "../../store/ledger/branch.js";
import {
  CONTENT_KINDS,
  type ContentKind,
  FORMAT,
  LEDGER_PATHS,
  Ledger,
  ledgerEventsAt,
} from "../../store/ledger/ledger.js";
import { LedgerWriter } from "../../store/ledger/ledger-writer.js";
import { unlessDamaged } from "../../store/ledger/recorded-event.js";
import {
  type LedgerEvent,
  type PromptRecord,
  SHAPES,
  sha256,
  type TagList,
  type VersionRecord,
} from "../../store/ledger/records.js";
import { decode, encode, type Shape } from "../../store/ledger/shape.js";
import { type Finding, fault, warning } from "./finding.js";
import type { Fix } from "./repair.js";

/** The sound blobs of a version's files. */
export type Blobs = Partial<Record<ContentKind, Oid>>;

/**
 * Compares a ledger with what its own history says it should hold. Every commit of ours records what it did,
 * so doing all of that again shows any published version that was changed, and any save that was lost.
 */
export class LedgerAudit {
  readonly fixes: Fix[] = [];
  readonly findings: Finding[] = [];
  /** The ledger as it is once mended. */
  readonly prompts: PromptRecord[] = [];
  readonly blobs = new Map<string, Blobs>();
  tags: TagList = { tags: [], deletedIds: [] };
  /** False where a later release wrote it. */
  isReadable = true;
  /** Where each version's files were first written, by its id. */
  private readonly origins = new Map<string, { tree: Oid; name: string }>();

  private constructor(
    private readonly draft: Draft,
    private readonly actual: Branch,
  ) {}

  static async of(draft: Draft, tip: Oid): Promise<LedgerAudit> {
    const audit = new LedgerAudit(draft, await Branch.at(draft, tip));
    const format = await audit.stored<{ format: number }>(LEDGER_PATHS.format, SHAPES.format);
    if (format && format.format > FORMAT) {
      audit.findings.push(
        fault(
          `${LEDGER_BRANCH} is in format ${format.format}, which a later release wrote`,
          "upgrade git-prompts",
        ),
      );
      audit.isReadable = false;
      return audit;
    }
    if (!format) await audit.rewrite(LEDGER_PATHS.format, { format: FORMAT });

    const expected = await audit.retrace(tip);
    await audit.checkTags(expected);
    const stored = await filesUnder(draft, audit.actual.tree, LEDGER_PATHS.records);
    const names = new Set(await expected.names());
    for (const path of stored.keys()) {
      if (path.endsWith(".json")) names.add(path.slice(0, -".json".length));
      else audit.remove(`${LEDGER_PATHS.records}/${path}`);
    }
    for (const name of names) await audit.checkRecord(name, await unlessDamaged(() => expected.record(name)));
    return audit;
  }

  /** Whether a commit of ours accounts for the version. */
  wasSaved({ id }: VersionRecord): boolean {
    return this.origins.has(id);
  }

  /** Starts from the oldest commit that this clone has, which in a shallow one is not the first. */
  private async retrace(tip: Oid): Promise<Ledger> {
    const steps = [];
    for await (const step of firstParents(this.draft, tip)) steps.push(step);
    const oldest = steps.pop();
    const ledger = await Ledger.at(this.draft, oldest?.oid);
    for (const { name, versions } of await ledger.prompts())
      for (const { id } of versions) if (oldest) this.origins.set(id, { tree: oldest.tree, name });

    const writer = new LedgerWriter(ledger);
    for (const step of steps.reverse()) {
      for (const event of (await ledgerEventsAt(this.draft, step)) ?? []) {
        if (await unlessDamaged(() => isDone(ledger, event))) continue;
        if (event.type !== "version") await unlessDamaged(() => writer.apply(event));
        else if (!this.origins.has(event.version.id)) {
          this.origins.set(event.version.id, { tree: step.tree, name: event.name });
          await unlessDamaged(() => writer.addVersion(event, { file: Buffer.alloc(0), json: "" }));
        }
      }
    }
    return ledger;
  }

  private async checkTags(expected: Ledger): Promise<void> {
    this.tags = await expected.tags();
    const actual = await this.stored<TagList>(LEDGER_PATHS.tags, SHAPES.tagList);
    const essence = ({ tags, deletedIds }: TagList): string[] => [
      ...tags.map(({ name, id }) => `${name} ${id}`),
      ...deletedIds,
    ];
    if (actual && isDeepStrictEqual(essence(actual), essence(this.tags))) return;
    await this.rewrite(LEDGER_PATHS.tags, this.tags, actual && "does not list the tags that were created");
  }

  private async checkRecord(name: string, expected: PromptRecord | undefined): Promise<void> {
    const path = LEDGER_PATHS.record(name);
    const stored = await this.stored<PromptRecord>(path, SHAPES.prompt);
    const actual = stored?.name === name && (stored.gone || stored.versions.length > 0) ? stored : undefined;
    // A version that no commit accounts for may be in use by now, so a repair keeps it.
    const isKnown = ({ id, version }: VersionRecord): boolean =>
      this.origins.has(id) || !!expected?.versions.some((other) => other.version === version);
    const unaccounted = expected?.gone ? [] : (actual?.versions.filter((version) => !isKnown(version)) ?? []);
    if (unaccounted.length > 0) {
      this.findings.push(
        warning(
          `${name} ${listOf(unaccounted.map(({ version }) => version))} came into ${LEDGER_BRANCH} without a save`,
          `\`git log -p ${this.actual.tip?.slice(0, 12)} -- ${shellWord(path)}\` shows who added it`,
        ),
      );
    }
    const known =
      expected ??
      (unaccounted.length > 0 || actual?.gone ? actual && { ...actual, versions: [] } : undefined);
    if (!known) return this.remove(path);
    const record = {
      ...known,
      versions: [...known.versions, ...unaccounted].sort((a, b) => a.number - b.number),
    };
    const cause = actual && differenceOf(actual, record);
    if (!actual || cause) await this.rewrite(path, record, cause);
    if (record.gone) return;
    this.prompts.push(record);
    for (const version of record.versions) await this.checkContent(name, version);
  }

  private async checkContent(
    name: string,
    { id, version, digest, fileDigest, source }: VersionRecord,
  ): Promise<void> {
    const blobs: Blobs = {};
    const origin = this.origins.get(id);
    const digests = { yaml: fileDigest, json: digest, "source.yaml": source?.digest };
    for (const kind of CONTENT_KINDS.filter((one) => digests[one])) {
      const isSound = async (oid: Oid | undefined): Promise<boolean> =>
        oid !== undefined && sha256(await this.draft.blob(oid)) === digests[kind];
      const path = LEDGER_PATHS.content(name, version, kind);
      const oid = await this.actual.oidOf(path);
      if (await isSound(oid)) {
        blobs[kind] = oid;
        continue;
      }
      // A version is whole without its file as written, which an earlier release drops in a rename or a replay.
      if (!oid && kind === "source.yaml") continue;
      const cause = oid ? "does not match its digest" : "is missing";
      const first =
        origin && (await entryAt(this.draft, origin.tree, LEDGER_PATHS.content(origin.name, version, kind)));
      if (await isSound(first?.oid)) {
        blobs[kind] = first?.oid;
        this.fixes.push({ path, cause, oid: first?.oid });
      } else {
        const hint =
          "this clone has no sound copy; `git fetch --unshallow` may bring one, and otherwise the prompt can only be deleted and saved again";
        this.findings.push(fault(`${LEDGER_BRANCH}:${path} ${cause}`, hint));
      }
    }
    this.blobs.set(id, blobs);
  }

  private async stored<T>(path: string, shape: Shape): Promise<T | undefined> {
    const bytes = await this.actual.read(path);
    return unlessDamaged(async () => decode<T>(bytes, shape, path));
  }

  private async rewrite(path: string, content: object, cause?: string): Promise<void> {
    const unreadable = (await this.actual.oidOf(path)) ? "cannot be read" : "is missing";
    this.fixes.push({ path, cause: cause ?? unreadable, oid: this.draft.addBlob(encode(content)) });
  }

  private remove(path: string): void {
    this.fixes.push({ path, cause: "is no prompt's record", oid: undefined });
  }
}

/** `git revert` brings back the account of an earlier commit, whose events must not happen twice. */
async function isDone(ledger: Ledger, event: LedgerEvent): Promise<boolean> {
  if (event.type === "move" || event.type === "delete") return !!(await ledger.record(event.name))?.gone;
  if (event.type === "version") return false;
  const tag = (await ledger.tags()).tags.find(({ id }) => id === event.tagId);
  return event.type === "create-tag" ? tag !== undefined : tag?.name !== event.tag;
}

function differenceOf(actual: PromptRecord, expected: PromptRecord): string | undefined {
  const byId = new Map(actual.versions.map((version) => [version.id, version]));
  const lost = expected.versions.filter(({ id }) => !byId.has(id));
  const changed = expected.versions.filter(
    (version) => byId.has(version.id) && !isDeepStrictEqual(byId.get(version.id), version),
  );
  const named = (versions: readonly VersionRecord[]): string =>
    listOf(versions.map(({ version }) => version));
  if (lost.length > 0) return `has lost ${named(lost)}`;
  if (changed.length > 0) return `has changed ${named(changed)} since it was saved`;
  const essence = ({ id, floor, gone, versions }: PromptRecord): unknown[] => [
    id,
    floor?.major,
    floor?.number,
    gone?.at,
    gone?.movedTo,
    versions.length,
  ];
  return isDeepStrictEqual(essence(actual), essence(expected)) ? undefined : "is not as it was saved";
}
