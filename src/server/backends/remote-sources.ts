import { resolve } from "node:path";
import { asPromptsError } from "../../base/errors.js";
import { parseConfigFile } from "../../core/parse/config-schema.js";
import { Draft } from "../../git/model/draft.js";
import { shortName } from "../../git/model/ref-names.js";
import { fileAt } from "../../git/model/trees.js";
import type { Oid, Transfer } from "../../git/model/types.js";
import { CONFIG_FILE, type Config } from "../../store/repo/config.js";
import { isUrl } from "../../store/repo/mirror.js";
import type { Repo, RepoOptions } from "../../store/repo/repo.js";
import { fetchBranches, transferFor } from "../../store/sync/fetch.js";
import { trackingPrefix } from "../../store/sync/refs.js";

type Sources = Pick<Config, "sources">;

/** The `sources` of the config on a remote's default branch, of which only the newest commit is fetched. */
export class RemoteSources {
  private known: Sources = { sources: {} };
  private tip: Oid | undefined;

  /** `mirror` is for this alone, as it gets no history. */
  constructor(private readonly mirror: Repo) {}

  /** The last good answer stands while the config cannot be fetched or read. */
  async read(options: RepoOptions["transfer"]): Promise<Sources> {
    await this.update({ ...transferFor(this.mirror), ...options }).catch((thrown) => {
      const { message, hint } = asPromptsError(thrown);
      if (!options?.signal?.aborted) this.mirror.warn(`the sources stay as they were: ${message}`, hint);
    });
    return this.known;
  }

  close(): void {
    this.mirror.git.close();
  }

  private async update(transfer: Transfer): Promise<void> {
    const { branches, defaultBranch } = await this.mirror.git.listRemote(transfer);
    if (defaultBranch === undefined || branches.get(defaultBranch) === this.tip) return;
    const branch = shortName(defaultBranch);
    await fetchBranches(this.mirror, [branch], { ...transfer, depth: 1 });
    const { git } = this.mirror;
    this.tip = await git.readRef(trackingPrefix(transfer.remote) + branch);

    const draft = new Draft(git);
    const bytes = this.tip && (await fileAt(draft, (await draft.commit(this.tip)).tree, CONFIG_FILE));
    const config: Partial<Sources> = bytes ? parseConfigFile(bytes, `${branch}:${CONFIG_FILE}`).value : {};
    const [origin = ""] = await git.config(`remote.${transfer.remote}.url`);
    // A relative path is from a clone's root, which a replica has only where it follows a path.
    const located = Object.entries(config.sources ?? {}).map(([name, address]) => [
      name,
      isUrl(address) || isUrl(origin) ? address : resolve(origin, address),
    ]);
    this.known = { sources: Object.fromEntries(located) };
  }
}
