import { z } from "zod";
import { fromLangWatchSync, langWatchConfigData } from "../../formats/vendors.js";
import type { EditOptions } from "../../operations/prompts/write.js";
import { findPrompt } from "../../operations/read/lookup.js";
import { promptOf, type Resolved } from "../../operations/read/resolve.js";
import { type Transaction, transact } from "../../store/transaction.js";
import { anyJson, jsonObject } from "../http/input.js";
import { type Route, writing } from "../http/route.js";
import { listing } from "./langwatch-answers.js";
import { changesNothing, create, localLatest, type Translate, update } from "./writing.js";

interface Outcome {
  action: "created" | "updated" | "up_to_date" | "conflict";
  resolved: Resolved;
}

export const SYNC: Route = writing(
  {
    method: "POST",
    path: "/{id+}/sync",
    summary: "Push a local file, as `langwatch prompt push` does",
    body: z.object({
      configData: jsonObject,
      localVersion: z.number().nullish(),
      commitMessage: z.string().nullish(),
      parameters: anyJson.optional(),
    }),
  },
  async (repo, { params, body, writer }) => {
    const translate: Translate = (current) => fromLangWatchSync(body.configData, current, body.parameters);
    const localVersion = body.localVersion ?? 0;
    const options = { ...writer, message: body.commitMessage ?? undefined, localVersion };
    const { action, resolved } = await transact(repo, options, (tx) =>
      sync(tx, params.id, translate, options),
    );
    if (action !== "conflict") return { action, prompt: await listing(resolved) };

    const prompt = await promptOf(resolved);
    const conflictInfo = {
      localVersion,
      remoteVersion: resolved.version.number,
      differences: Object.keys(translate(prompt).fields).map(
        (field) => `${field} differs from ${resolved.version.version}`,
      ),
      remoteConfigData: langWatchConfigData(prompt),
    };
    return { action, conflictInfo };
  },
);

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
