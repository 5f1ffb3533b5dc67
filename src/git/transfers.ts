import { ConflictError, NetworkError } from "../base/errors.js";
import { Draft } from "./model/draft.js";
import { descendsFrom, forkOf } from "./model/history.js";
import { checkRefName, shortName } from "./model/ref-names.js";
import type { FetchOptions, Missing, ObjectReader, RefMove, Transfer, Transport } from "./model/types.js";
import type { Config } from "./repo/config-file.js";
import { type Connection, Remote } from "./repo/remote.js";

/** What fetches and pushes mean, whichever engine carries them. */
export class Transfers implements Transport {
  constructor(
    private readonly connection: Connection,
    private readonly objects: ObjectReader,
    private readonly config: Config,
  ) {}

  async originsOf(remote: string): Promise<string[]> {
    return Remote.toFetch({ remote }, this.config).ownOrigins();
  }

  listRemote(transfer: Transfer): ReturnType<Transport["listRemote"]> {
    return signedIn(Remote.toFetch(transfer, this.config), (remote) => this.connection.list(remote));
  }

  async fetch(branches: readonly string[], options: FetchOptions): Promise<void> {
    const remote = Remote.toFetch(options, this.config);
    for (const branch of branches) checkRefName(`refs/heads/${branch.replace(/\*$/, "x")}`);
    if (branches.length > 0) await signedIn(remote, (one) => this.connection.fetch(one, branches, options));
  }

  async fetchMissing(missing: Missing, transfer: Transfer): Promise<void> {
    const promisors = this.config.settings.flatMap(
      ({ key }) => /^remote\.(.+)\.promisor$/.exec(key)?.[1] ?? [],
    );
    const name = promisors.includes(transfer.remote) ? transfer.remote : (promisors[0] ?? transfer.remote);
    await signedIn(Remote.toFetch({ ...transfer, remote: name }, this.config), async (remote) =>
      this.connection.fetchMissing?.(remote, missing),
    );
  }

  async push(requested: readonly RefMove[], transfer: Transfer): Promise<string[]> {
    const remotes = Remote.toPush(transfer, this.config);
    const moves = requested.filter(({ from, to }) => from || to);
    const changes = moves.filter(({ from, to }) => from !== to);
    await this.checkFastForwards(changes);
    const changed: string[] = [];
    for (const remote of remotes) {
      const due = remote.isTracked ? changes : moves;
      const isChanged = due.length > 0 && (await signedIn(remote, (one) => this.connection.push(one, due)));
      if (isChanged && !remote.isTracked) changed.push(remote.redact(remote.url));
    }
    // The same repo by another address, or a fork? Only a fetch can tell what the remote-tracking refs should say.
    if (changes.length > 0 && !remotes.some(({ isTracked }) => isTracked))
      await this.fetch(
        changes.map(({ ref }) => shortName(ref)),
        transfer,
      ).catch(() => {});
    return changed;
  }

  private async checkFastForwards(moves: readonly RefMove[]): Promise<void> {
    const draft = new Draft(this.objects);
    for (const { ref, from, to } of moves) {
      checkRefName(ref);
      if (!from || !to || (await descendsFrom(draft, to, from))) continue;
      // Replayed commits keep their dates, which can mislead the quicker search.
      if ((await forkOf(draft, to, from)).base === from) continue;
      throw new ConflictError(`pushing ${shortName(ref)} would drop commits that the remote has`, {
        hint: "run `prompts pull` first",
      });
    }
  }
}

/** A CI runner puts its own, often read-only, credentials into git's config. If they are denied, the token is tried. */
async function signedIn<T>(remote: Remote, work: (remote: Remote) => Promise<T>): Promise<T> {
  try {
    return await work(remote);
  } catch (error) {
    const other = error instanceof NetworkError && remote.withTokenAfter(error);
    if (other) return work(other);
    throw error;
  }
}
