import type { Git } from "../git/model/types.js";
import { type Remark, Repo } from "../store/repo/repo.js";

/** The repo as a long-lived server sees it: afresh for each call, and one call at a time. */
export class Workspace {
  private last: Promise<unknown> = Promise.resolve();
  private all = Promise.resolve();

  constructor(
    private readonly git: Git,
    private readonly offline: boolean | undefined,
  ) {}

  /** Calls run in the order they came, so a read that was sent after a write sees it. A long one can end its turn early. */
  run<T>(
    call: (repo: Repo, letOthersGo: () => void) => Promise<T>,
    onRemark?: (remark: Remark) => void,
  ): Promise<T> {
    // A fetch must never ask for a password: the terminal, if there is one, is the host's.
    const options = { face: "mcp", offline: this.offline, onRemark, transfer: { background: true } } as const;
    let endTurn = (): void => undefined;
    const result = this.last.then(async () => call(await Repo.around(this.git, options), endTurn));
    this.last = new Promise<void>((resolve) => {
      endTurn = resolve;
    });
    this.all = Promise.allSettled([this.all, result.finally(endTurn)]).then(() => undefined);
    return result;
  }

  async idle(): Promise<void> {
    await this.all;
  }
}
