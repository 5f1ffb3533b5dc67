import { openSource } from "../../operations/read/sources.js";
import type { Repo } from "../../store/repo/repo.js";

export function hasSources({ config }: Repo): boolean {
  return Object.keys(config.sources).length > 0;
}

/** So that no read has to wait for them. A source that fails gives its error to the reads that need it. */
export async function fetchSources(repo: Repo): Promise<void> {
  const sources = Object.entries(repo.config.sources);
  await Promise.allSettled(sources.map(([name, url]) => openSource(repo, name, url)));
}
