import type { Json, JsonObject } from "../../base/json.js";
import { fromLangWatchSync, langWatchConfigData } from "../../formats/vendors.js";
import type { Repo } from "../../store/repo/repo.js";
import { type Transaction, transact } from "../../store/transaction.js";
import type { EditOptions } from "../prompts/write.js";
import { findPrompt } from "../read/lookup.js";
import { promptOf, type Resolved } from "../read/resolve.js";
import { listing } from "./langwatch-answers.js";
import {
  changesNothing,
  changesTo,
  create,
  localLatest,
  type Translate,
  update,
  type Writer,
} from "./writing.js";

interface Body {
  configData: JsonObject;
  localVersion?: number | null;
  commitMessage?: string | null;
  parameters?: Json;
}

interface Outcome {
  action: "created" | "updated" | "up_to_date" | "conflict";
  resolved: Resolved;
}

/** Takes a local file, as `langwatch prompt push` sends it. */
export async function syncPrompt(repo: Repo, name: string, body: Body, writer: Writer): Promise<object> {
  const translate: Translate = (current) => fromLangWatchSync(body.configData, current, body.parameters);
  const localVersion = body.localVersion ?? 0;
  const options = { ...writer, message: body.commitMessage ?? undefined, localVersion };
  const { action, resolved } = await transact(repo, options, (tx) => sync(tx, name, translate, options));
  if (action !== "conflict") return { action, prompt: await listing(resolved) };

  const { fields } = await changesTo(resolved, translate);
  const conflictInfo = {
    localVersion,
    remoteVersion: resolved.version.number,
    differences: Object.keys(fields).map((field) => `${field} differs from ${resolved.version.version}`),
    remoteConfigData: langWatchConfigData(await promptOf(resolved)),
  };
  return { action, conflictInfo };
}

async function sync(
  tx: Transaction,
  name: string,
  translate: Translate,
  { localVersion, ...options }: EditOptions & { localVersion: number },
): Promise<Outcome> {
  if (!(await findPrompt(tx.store, name)))
    return { action: "created", resolved: await create(tx, name, translate, options) };
  const latest = await localLatest(tx, name);
  const version = latest.record.versions.find(({ number }) => number === localVersion);
  if (version === latest.version) {
    const resolved = await update(tx, latest, translate, options);
    return { action: resolved.version.id === version.id ? "up_to_date" : "updated", resolved };
  }
  // The CLI locks the version in the answer. Told the latest for an older file, its next push would undo the newer edits.
  for (const resolved of version ? [latest, { ...latest, version }] : [latest])
    if (await changesNothing(translate, resolved)) return { action: "up_to_date", resolved };
  return { action: "conflict", resolved: latest };
}
