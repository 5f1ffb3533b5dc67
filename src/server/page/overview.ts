import { StorageError } from "../../errors.js";
import type { Git } from "../../git/types.js";
import { latestOfEach } from "../../operations/list.js";
import { promptOf, type Resolved } from "../../operations/resolve.js";
import { status } from "../../operations/status.js";
import { byText, shortened } from "../../prompt/json.js";
import type { Store } from "../../store/store.js";
import { Reply } from "../replies.js";
import { placesOf } from "./detail.js";
import { fingerprintOf, hasFiles } from "./fingerprint.js";
import type { Summary } from "./shapes.js";

type Gist = Pick<Summary, "description" | "model">;

interface Overview {
  fingerprint: string;
  /** By digest. They are carried over to the next overview, which then reads only what was saved since. */
  gists: Map<string, Gist>;
  reply: Promise<Reply>;
}

const NO_GIST: Gist = { description: null, model: null };
const LONGEST_DESCRIPTION = 200;

const latest = new WeakMap<Git, Overview>();

/** Every prompt and every file, by name. It is worked out once for each state of the repo. */
export async function overviewOf(store: Store): Promise<Reply> {
  const { git } = store.repo;
  const fingerprint = await fingerprintOf(store);
  const known = latest.get(git);
  if (known?.fingerprint === fingerprint) return known.reply;

  const gists = known?.gists ?? new Map<string, Gist>();
  const reply = summaries(store, gists).then(Reply.json);
  latest.set(git, { fingerprint, gists, reply });
  reply.catch(() => latest.delete(git));
  return reply;
}

async function summaries(store: Store, gists: Map<string, Gist>): Promise<Summary[]> {
  const all = new Map<string, Summary>();
  for (const resolved of await latestOfEach(store)) {
    const { name, record, version } = resolved;
    const gist = gists.get(version.digest) ?? (await gistOf(resolved));
    gists.set(version.digest, gist);
    const placed = await placesOf(store, record);
    all.set(name, {
      name,
      ...gist,
      version: version.version,
      savedAt: version.createdAt,
      state: "saved",
      placed,
    });
  }
  for (const { name, state } of hasFiles(store) ? (await status(store.repo)).prompts : []) {
    const saved = all.get(name) ?? { name, ...NO_GIST, version: null, savedAt: null, placed: [] };
    all.set(name, { ...saved, state });
  }
  return [...all.values()].sort((a, b) => byText(a.name, b.name));
}

/** A damaged version stays in the list. Opening it tells what is wrong. */
async function gistOf(resolved: Resolved): Promise<Gist> {
  try {
    const { name, description = name, model = null } = await promptOf(resolved);
    return { description: description ? shortened(description, LONGEST_DESCRIPTION) : null, model };
  } catch (error) {
    if (error instanceof StorageError) return NO_GIST;
    throw error;
  }
}
