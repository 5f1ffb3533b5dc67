// A server's answer may have come through a proxy or off a disk, so none is taken on trust.

import type { Selector } from "../../core/version/reference.js";
import { selectVersion } from "../../core/version/select.js";
import type { Version } from "../../core/version/version.js";
import type { Saved, Sides } from "../reader.js";
import { matchesDigest } from "./digest.js";

type Body = Saved & { candidate?: (Saved & { weight: number }) | null };

export function isVersion(value: unknown): value is Version {
  const { name, version, id, promptId, tags } = Object(value);
  return [name, version, id, promptId].every((text) => typeof text === "string") && Array.isArray(tags);
}

/** Nothing, unless each side is whole and is what the selector asks for. */
export async function sidesIn(body: unknown, selector: Selector): Promise<Sides | undefined> {
  const { candidate, ...stable } = Object(body) as Body;
  if (!(await fits(stable, selector))) return undefined;
  if (!candidate) return { stable };
  const { weight, ...saved } = candidate;
  const isSplit = selector.kind === "tag" && saved.promptId === stable.promptId && Number.isInteger(weight);
  return isSplit && (await fits(saved, selector)) ? { stable, candidate: { saved, weight } } : undefined;
}

async function fits(saved: Saved, selector: Selector): Promise<boolean> {
  if (!isVersion(saved) || !(await matchesDigest(saved))) return false;
  return selector.kind === "tag" ? saved.tags.includes(selector.tag) : !!selectVersion([saved], selector);
}
