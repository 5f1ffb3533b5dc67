import { UsageError } from "./base/errors.js";
import { clientOf } from "./library/client.js";
import { InstalledReader } from "./library/readers/installed.js";
import { ServerReader } from "./library/readers/server.js";
import { settingsOf } from "./library/settings.js";
import type { Majors } from "./library/typed.js";
import type { ClientOptions, InstalledFiles, Prompts, ServerPlace } from "./library/types.js";

export * from "./library/exports.js";

type Place = ServerPlace | { installed: InstalledFiles };

/** Opens the prompts of a `prompts serve` URL, or those that `prompts install` wrote. Needs no Node. */
export function openPrompts<const M extends Majors = Record<never, never>>(
  options: Place & ClientOptions<M>,
): Promise<Prompts<M>>;
export async function openPrompts(given: Place & ClientOptions): Promise<Prompts> {
  const options: typeof given = Object(given);
  if ("installed" in options) {
    const settings = settingsOf(options, ["installed"]);
    return clientOf(await InstalledReader.open(options.installed, settings), settings);
  }
  if ("url" in options) {
    const settings = settingsOf(options, ["url", "token", "storage"]);
    return clientOf(new ServerReader(options, settings, (url, init) => fetch(url, init)), settings);
  }
  throw new UsageError("git-prompts/runtime needs the option url or installed", {
    hint: "to read a repo or a git URL, import openPrompts from git-prompts",
  });
}
