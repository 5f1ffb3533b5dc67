import type { Version } from "../../core/version/version.js";
import { describeAll, listPrompts, versionsOf } from "../../operations/read/list.js";
import { describeWithPrompt } from "../../operations/read/resolve.js";
import { fingerprintOf } from "../../operations/working/fingerprint.js";
import { WorkingVersions } from "../../operations/working/versions.js";
import { Repo } from "../../store/repo/repo.js";
import type { Sides, Wanted } from "../reader.js";
import type { Settings } from "../settings.js";
import { oncePerSnapshot, quietly, sidesOf } from "./store.js";

/** Reads a local repo as if its files had been saved. Each read first looks whether they have changed. */
export class WorkingReader {
  private last: { fingerprint: string; working: Promise<WorkingVersions> } | undefined;

  constructor(
    private repo: Repo,
    private readonly offline: boolean,
    private readonly settings: Settings,
  ) {}

  async sides({ name, selector }: Wanted, previous?: Sides): Promise<Sides> {
    const working = await this.current();
    return oncePerSnapshot(working, previous, async () => {
      const resolved = await working.lookUp(name, selector);
      // Where the file answers for a tag, it does so for every key.
      return working.isFile(resolved)
        ? { stable: await describeWithPrompt(resolved) }
        : sidesOf(resolved, selector);
    });
  }

  async list(): Promise<Version[]> {
    const working = await this.current();
    working.requireSound();
    return describeAll((await listPrompts(working.store)).map((one) => working.marked(one)));
  }

  async versions(name: string): Promise<Version[]> {
    const working = await this.current();
    await working.lookUp(name.normalize(), { kind: "latest" });
    return describeAll((await versionsOf(working.store, name)).map((one) => working.marked(one)));
  }

  private async current(): Promise<WorkingVersions> {
    const fingerprint = await fingerprintOf(this.repo);
    if (this.last?.fingerprint === fingerprint) return this.last.working;
    const working = this.plan();
    this.last = { fingerprint, working };
    working.catch(() => {
      this.last = undefined;
    });
    return working;
  }

  /** A shallow clone may have to fetch the history that tells how a file stands to its newest version. */
  private async plan(): Promise<WorkingVersions> {
    const { offline, settings } = this;
    const transfer = { background: true, signal: AbortSignal.timeout(settings.timeoutMs) };
    this.repo = await Repo.around(this.repo.git, { ...quietly(settings), offline, transfer });
    return WorkingVersions.read(this.repo);
  }
}
