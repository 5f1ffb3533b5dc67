// An image is mostly built without `.git`. The same `openPrompts()` then reads what `prompts install` wrote.

import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { UsageError } from "../../base/errors.js";
import { DEFAULT_INSTALL_DIR, INDEX_FILE } from "../../core/version/installed.js";
import { CONFIG_FILE, folderInRepo } from "../../store/repo/config.js";
import { readIfExists } from "../../store/repo/local-files.js";
import { clientOf } from "../client.js";
import { refusedMethods } from "../read-only.js";
import { folderFiles } from "../readers/disk.js";
import { InstalledReader } from "../readers/installed.js";
import type { RepoPrompts } from "../repo/types.js";
import type { Settings } from "../settings.js";

export async function openWithoutRepo(dir: string, settings: Settings): Promise<RepoPrompts> {
  const folder = await installedAround(dir);
  if (folder === undefined) {
    throw new UsageError(`${dir} is not in a git repo, and has no installed prompts in or above it`, {
      hint: `ship the ${DEFAULT_INSTALL_DIR} folder that \`prompts install\` writes, or give the option git or url; \`prompts init\` starts a repo`,
    });
  }
  const why = `${dir} is not in a git repo, so the prompts in ${folder} can only be read`;
  return {
    ...clientOf(await InstalledReader.open(folderFiles(folder), settings, folder), settings),
    ...refusedMethods(why, "do this in a clone"),
  };
}

/** The search ends at a config, since whatever lies above it is another project's. */
async function installedAround(dir: string): Promise<string | undefined> {
  const config = readIfExists(join(dir, CONFIG_FILE));
  const folder = join(dir, (config && (await installDirIn(config))) ?? DEFAULT_INSTALL_DIR);
  if (existsSync(join(folder, INDEX_FILE))) return folder;
  return config || dirname(dir) === dir ? undefined : installedAround(dirname(dir));
}

async function installDirIn(config: Buffer): Promise<string | undefined> {
  const { parseConfigFile } = await import("../../core/parse/config-schema.js");
  const { installDir } = parseConfigFile(config, CONFIG_FILE).value;
  return typeof installDir === "string" ? folderInRepo("installDir", installDir) : undefined;
}
