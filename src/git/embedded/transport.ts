import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Draft } from "../model/draft.js";
import { descendsFrom, firstParents } from "../model/history.js";
import { lostRace, shortName } from "../model/ref-names.js";
import {
  type FetchOptions,
  LostRaceError,
  type ObjectReader,
  type Oid,
  type RefMove,
} from "../model/types.js";
import { crowdedLoose, packLoose } from "../packs/loose.js";
import { withLocks } from "../repo/locks.js";
import { refuseHooks } from "../repo/needs-git.js";
import {
  type Connection,
  depthFor,
  FETCH_ATTEMPTS,
  matchesBranch,
  type Remote,
  staleMove,
} from "../repo/remote.js";
import { shallowCommitsIn } from "../repo/state.js";
import { moveRefs } from "./move-refs.js";
import { NO_OID } from "./reflog.js";
import { Refs } from "./refs.js";
import { packToSend } from "./send-pack.js";
import { type Advertisement, FLUSH, packet, payloads, SmartHttp } from "./smart-http.js";
import type { Repo } from "./worktree.js";

/** How far back from each tip we tell the host what we have, in case it does not know the tip. */
const HAVES_PER_TIP = 8;

function offered({ capabilities }: Advertisement, ...wanted: string[]): string {
  return wanted.filter((name) => capabilities.includes(name)).join(" ");
}

/**
 * HTTP and HTTPS with no git installed. isomorphic-git carries the requests and indexes the packs, but its
 * own fetch takes one branch or all, and its push one ref, so the conversation is held here.
 */
export class EmbeddedTransport implements Connection {
  constructor(
    private readonly repo: Repo,
    private readonly objects: ObjectReader,
  ) {}

  async list(remote: Remote): ReturnType<Connection["list"]> {
    const { branches, capabilities } = await new SmartHttp(remote, "git-upload-pack").advertisement();
    const [defaultBranch] = capabilities.flatMap(
      (capability) => /^symref=HEAD:(.+)/.exec(capability)?.[1] ?? [],
    );
    return { branches, defaultBranch };
  }

  async fetch(remote: Remote, branches: readonly string[], transfer: FetchOptions): Promise<void> {
    refuseHooks(this.repo, ["reference-transaction"]);
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.fetchOnce(remote, branches, transfer);
      } catch (error) {
        // What the other fetch saw may be newer, so the host must be asked again.
        if (!(error instanceof LostRaceError) || attempt === FETCH_ATTEMPTS) throw error;
      }
    }
  }

  async push(remote: Remote, requested: readonly RefMove[]): Promise<boolean> {
    refuseHooks(this.repo, ["pre-push", "reference-transaction"]);
    const host = new SmartHttp(remote, "git-receive-pack");
    const offer = await host.advertisement();
    const moves = remote.isTracked ? requested : await this.movesAt(remote, offer, requested);
    const stale = staleMove(moves, offer.branches);
    if (stale) throw lostRace(stale.ref);

    for (const batch of offered(offer, "atomic") ? [moves] : moves.map((move) => [move])) {
      const refs = new Refs(this.repo.layout);
      const tracking = batch.map(({ ref, to }) => {
        return { ref: remote.trackingRef(ref), from: refs.read(remote.trackingRef(ref)), to };
      });
      const changes = batch.filter(({ ref, to }) => offer.branches.get(ref) !== to);
      if (changes.length > 0) await this.send(remote, host, offer, changes);
      await this.track(remote.isTracked ? tracking : [], "update by push").catch((error) => {
        // A fetch has moved them meanwhile, and the push itself has succeeded.
        if (!(error instanceof LostRaceError)) throw error;
      });
    }
    return moves.some(({ ref, to }) => offer.branches.get(ref) !== to);
  }

  /** The same moves, from where an address that is not tracked has the branches. */
  private async movesAt(
    remote: Remote,
    { branches }: Advertisement,
    moves: readonly RefMove[],
  ): Promise<RefMove[]> {
    for (const { ref, to } of moves) {
      const from = branches.get(ref);
      if (
        !from ||
        !to ||
        (this.repo.store.read(from) && (await descendsFrom(new Draft(this.objects), to, from)))
      )
        continue;
      const now = await this.list(remote.forFetching());
      throw remote.refusal(moves, [{ ref, reason: "fetch first" }], "", now.branches);
    }
    return moves.map((move) => ({ ...move, from: move.to ? branches.get(move.ref) : move.from }));
  }

  private async send(remote: Remote, host: SmartHttp, offer: Advertisement, moves: RefMove[]): Promise<void> {
    const capabilities = offered(offer, "report-status", "side-band-64k", "atomic");
    const commands = moves.map(({ ref, from = NO_OID, to = NO_OID }, n) =>
      packet(`${from} ${to} ${ref}${n === 0 ? `\0${capabilities}` : ""}`),
    );
    const tips = moves.flatMap(({ to }) => to ?? []);
    const pack = tips.length > 0 ? packToSend(this.repo.store, tips, new Set(offer.branches.values())) : "";
    const { lines: report, data, said } = await host.ask(commands.join(""), FLUSH, pack);
    for await (const line of payloads([data])) report.push(line.toString().trimEnd());

    if (moves.every(({ ref }) => report.includes(`ok ${ref}`))) return;
    const rejections = report.flatMap((line) => {
      const [, ref, reason = ""] = /^ng (\S+) (.*)/.exec(line) ?? [];
      return ref ? { ref, reason } : [];
    });
    if (rejections.length === 0) throw remote.failure(said || "it did not confirm the push");
    const now = await host.advertisement().catch(() => undefined);
    throw remote.refusal(moves, rejections, said, now?.branches);
  }

  private async fetchOnce(
    remote: Remote,
    patterns: readonly string[],
    transfer: FetchOptions,
  ): Promise<void> {
    const isAsked = (branch: string): boolean => patterns.some((pattern) => matchesBranch(pattern, branch));
    const prefix = remote.trackingRef("");
    const known = new Refs(this.repo.layout).list([prefix]);
    known.delete(`${prefix}HEAD`);
    const host = new SmartHttp(remote, "git-upload-pack");
    const offer = await host.advertisement();
    // Refs move in the order asked for, as git moves them: a later branch may rely on an earlier one.
    const asked = patterns.flatMap((pattern) =>
      [...offer.branches].filter(([ref]) => matchesBranch(pattern, shortName(ref))),
    );
    await this.download(remote, host, offer, { tips: asked.map(([, oid]) => oid), known, ...transfer });

    const wanted = new Map(asked.map(([ref, oid]) => [remote.trackingRef(ref), oid]));
    const gone = [...known.keys()].filter((ref) => isAsked(ref.slice(prefix.length)) && !wanted.has(ref));
    const moveOf = (ref: string): RefMove => ({ ref, from: known.get(ref), to: wanted.get(ref) });
    // Pruning comes first, as a new branch may need the name of an old one's folder.
    await this.track(gone.map(moveOf), "fetch: prune");
    await this.track([...wanted.keys()].map(moveOf), "fetch");
  }

  private async download(
    remote: Remote,
    host: SmartHttp,
    offer: Advertisement,
    { tips, known, ...options }: FetchOptions & { tips: Oid[]; known: Map<string, Oid> },
  ): Promise<void> {
    const { layout, store, config } = this.repo;
    const edge = shallowCommitsIn(layout);
    const depth = depthFor(options, edge.size > 0 || offer.shallow);
    const wants = [...new Set(tips)].filter((oid) => depth || !store.read(oid));
    if (wants.length === 0) return;
    const capabilities = offered(offer, "side-band-64k", "ofs-delta", "multi_ack_detailed");
    const request = [
      ...wants.map((oid, n) => `want ${oid}${n === 0 ? ` ${capabilities}` : ""}`),
      ...[...edge].map((oid) => `shallow ${oid}`),
      ...(depth ? [`deepen ${depth}`] : []),
    ];
    const haves = [...(await this.recentCommits(known.values()))].map((oid) => packet(`have ${oid}`));
    const { lines, data } = await host.ask(
      request.map(packet).join(""),
      FLUSH,
      haves.join(""),
      packet("done"),
    );
    const { receivePack } = await import("./receive-pack.js");
    if (!(await receivePack(store, data, wants))) throw remote.failure("what it sent is damaged");
    await this.moveShallowEdge(lines);
    await packLoose(store, crowdedLoose(store, config));
  }

  private async recentCommits(tips: Iterable<Oid>): Promise<Set<Oid>> {
    const draft = new Draft(this.objects);
    const commits = new Set<Oid>();
    for (const tip of tips) {
      const limit = commits.size + HAVES_PER_TIP;
      for await (const { oid } of firstParents(draft, tip)) {
        if (commits.has(oid) || commits.add(oid).size === limit) break;
      }
    }
    return commits;
  }

  private async moveShallowEdge(lines: readonly string[]): Promise<void> {
    const { layout, store } = this.repo;
    const changes = lines
      .map((line) => line.split(" "))
      .filter(([word]) => /^(?:un)?shallow$/.test(word ?? ""));
    if (changes.length === 0) return;
    const file = join(layout.commonDir, "shallow");
    await withLocks(layout, "shared", [file], async (locks) => {
      const edge = shallowCommitsIn(layout);
      for (const [word, oid = ""] of changes) {
        if (word === "unshallow") edge.delete(oid);
        else if (store.read(oid)) edge.add(oid);
      }
      if (edge.size === 0) rmSync(file, { force: true });
      else renameSync(await locks.stage(`${[...edge].sort().join("\n")}\n`), file);
    });
  }

  private async track(moves: readonly RefMove[], reason: string): Promise<void> {
    const changes = moves.filter(({ from, to }) => from !== to);
    if (changes.length > 0) await moveRefs(this.repo, changes, { reason, access: "shared" });
  }
}
