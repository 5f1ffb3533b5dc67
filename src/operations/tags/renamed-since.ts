// A move fetches first, and a name may then no longer mean what its user had in mind.

import { ConflictError } from "../../base/errors.js";
import type { Store } from "../../store/store.js";
import { workingFiles } from "../../store/worktree/working-files.js";
import type { Resolved } from "../read/resolve.js";
import { storeBeforeFetch } from "./deploy.js";

/** For a tag that does not exist. To create it anew would look like a deploy, and reach nobody. */
export async function refuseIfTagJustWent(store: Store, name: string): Promise<void> {
  const known = await (await storeBeforeFetch(store))?.findTag(name);
  if (!known) return;
  const now = (await store.ledger.tags()).tags.find(({ id }) => id === known.record.id);
  throw news(
    store,
    now ? `the tag ${name} is now called ${now.name}` : `the tag ${name} was deleted`,
    `${now ? `use ${now.name}, or ` : ""}bring it back with \`prompts tag create ${name}\``,
  );
}

/** A save leaves out a file under a prompt's old name, so the tag would get the version without its edit. */
export async function refuseIfJustRenamed(store: Store, versions: readonly Resolved[]): Promise<void> {
  const before = await storeBeforeFetch(store);
  const hasFile = (name: string): boolean => workingFiles(store.repo).some((file) => file.name === name);
  for (const { id, name } of (await before?.ledger.prompts()) ?? []) {
    const now = versions.find(({ record }) => record.id === id)?.record.name ?? name;
    if (now !== name && hasFile(name))
      throw news(store, `${name} is now called ${now}`, "commit your edit, run `git pull`, and save again");
  }
}

function news({ repo }: Store, what: string, hint: string): ConflictError {
  return new ConflictError(`nothing has changed, as news from ${repo.remote} says that ${what}`, { hint });
}
