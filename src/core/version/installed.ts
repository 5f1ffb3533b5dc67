import type { Version } from "./version.js";

export const DEFAULT_INSTALL_DIR = ".prompts";
export const INDEX_FILE = "index.json";
export const INDEX_FORMAT = 1;

/** One version in the folder that `prompts install` writes. */
export interface InstalledVersion extends Version {
  /** The selectors that lead to it, as the config has them: `1.X.X`, `production`, `latest`. */
  pins: string[];
  /** The source's name in the config, or null for a prompt of the repo itself. */
  source: string | null;
  /** From the folder, with forward slashes. It holds the canonical JSON, so its SHA-256 is `digest`. */
  file: string;
}

/** What `index.json` holds. Entries are sorted by name, then by version. */
export interface InstalledIndex {
  format: number;
  prompts: InstalledVersion[];
}
