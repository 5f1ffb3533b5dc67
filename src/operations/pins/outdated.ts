import { newest } from "../../core/version/version.js";
import { readLock } from "../../store/pins/lockfile.js";
import type { Store } from "../../store/store.js";
import { pinsOf, resolvePin } from "./pins.js";

export interface Outdated {
  name: string;
  pin: string;
  source: string | null;
  /** What the lock has, what `update` would take, and the highest version of all. */
  current: string | null;
  wanted: string;
  latest: string;
}

/** The pins that `update` would move, or whose prompt has a higher version outside the pin. */
export async function outdated(store: Store): Promise<Outdated[]> {
  const lock = readLock(store.repo);
  const rows: Outdated[] = [];
  for (const pin of pinsOf(store.repo)) {
    const { record, version: wanted, source = null } = (await resolvePin(store, pin, undefined)).resolved;
    const locked = lock?.entries.get(pin.key);
    const latest = newest(record.versions) ?? wanted;
    if (locked?.id === wanted.id && wanted.id === latest.id) continue;
    const current = record.versions.find(({ id }) => id === locked?.id) ?? locked;
    rows.push({
      name: pin.name,
      pin: pin.text,
      source,
      current: current?.version ?? null,
      wanted: wanted.version,
      latest: latest.version,
    });
  }
  return rows;
}
