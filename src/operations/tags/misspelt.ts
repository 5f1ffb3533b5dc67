import type { Problem } from "../../base/errors.js";
import { nearest, shellWord } from "../../base/text.js";
import { CONFIG_FILE } from "../../store/repo/config.js";
import type { Store } from "../../store/store.js";

/** The settings that guard the tags which they list. */
export const GUARD_SETTINGS = ["protectedTags", "gatedTags"] as const;

/** A setting may list a tag before its first use, so a name counts as misspelt only beside a tag that looks like it. */
export async function misspeltGuards(store: Store, only?: string): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const setting of GUARD_SETTINGS) {
    const listed = store.repo.config[setting] ?? [];
    if (listed.length === 0) continue;
    const tags = (await store.ledger.tags()).tags.map(({ name }) => name);
    const unguarded = (only === undefined ? tags : [only]).filter((tag) => !listed.includes(tag));
    for (const name of listed.filter((one) => !tags.includes(one))) {
      const meant =
        nearest(name, unguarded) ?? unguarded.find((tag) => isShortFor(name, tag) || isShortFor(tag, name));
      if (meant === undefined) continue;
      problems.push({
        file: CONFIG_FILE,
        message: `${setting} names ${name}, which is no tag, so it does not guard ${meant}`,
        hint: `correct it; if they are two tags, run \`prompts tag create ${shellWord(name)}\``,
      });
    }
  }
  return problems;
}

/** As `prod` is for `production`, but not for `prod-eu`. */
function isShortFor(short: string, long: string): boolean {
  return long.startsWith(short) && /^[a-z]+$/.test(long.slice(short.length));
}
