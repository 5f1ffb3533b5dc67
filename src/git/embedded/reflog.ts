import { appendFileSync, existsSync, mkdirSync, rmSync, statSync, truncateSync } from "node:fs";
import { dirname, join } from "node:path";
import { PromptsError } from "../../base/errors.js";
import { identity, signature } from "../model/identity.js";
import { encodeSignature } from "../model/objects.js";
import type { Location, RefMove, Signature } from "../model/types.js";
import type { Config } from "../repo/config-file.js";
import { ifPossible, ifPresent } from "../repo/files.js";
import { homeOf } from "./refs.js";

export const NO_OID = "0".repeat(40);

export function logFile(location: Location, ref: string): string {
  return join(homeOf(location, ref), "logs", ref);
}

function isLogged(location: Location, config: Config, ref: string): boolean {
  const setting = "core.logAllRefUpdates";
  if (config.get(setting) === "always" || existsSync(logFile(location, ref))) return true;
  const usual = /^(?:HEAD$|refs\/(?:heads|remotes|notes)\/)/.test(ref);
  return usual && (config.flag(setting) ?? location.root !== undefined);
}

/** A fetch needs no identity, so its absence must not stop the log. */
async function mover(config: Config): Promise<Signature> {
  try {
    return await identity({ config: async (key) => config.all(key) }, "committer");
  } catch (error) {
    if (error instanceof PromptsError) return signature({ name: "unknown", email: "" });
    throw error;
  }
}

/** Logs all of the moves, or none of them. */
export async function appendReflogs(
  location: Location,
  config: Config,
  moves: readonly RefMove[],
  reason: string,
): Promise<void> {
  const rest = `${encodeSignature(await mover(config))}\t${reason.replace(/\s+/g, " ").trim()}\n`;
  const sizes = new Map<string, number | undefined>();
  try {
    for (const { ref, from = NO_OID, to } of moves) {
      if (!to || !isLogged(location, config, ref)) continue;
      const file = logFile(location, ref);
      sizes.set(file, ifPresent(() => statSync(file))?.size);
      mkdirSync(dirname(file), { recursive: true });
      appendFileSync(file, `${from} ${to} ${rest}`);
    }
  } catch (error) {
    for (const [file, size] of sizes) ifPossible(() => (size ? truncateSync(file, size) : rmSync(file)));
    throw error;
  }
}
