import { decodeText } from "../../base/encoding.js";
import type { FilePlan } from "../../core/plan/files.js";
import { planOfFile, statusOf } from "../../operations/prompts/status.js";
import { fileToday } from "../../operations/read/file-today.js";
import { describeAll, versionsOf } from "../../operations/read/list.js";
import { findPrompt, noSuchPrompt } from "../../operations/read/lookup.js";
import { passRatesOf } from "../../operations/results/list.js";
import type { Store } from "../../store/store.js";
import { hasFiles } from "./fingerprint.js";
import { livePlacesOf, placesOf } from "./places.js";
import type { Detail, Unsaved } from "./shapes.js";

export async function detailOf(store: Store, typed: string): Promise<Detail> {
  const found = await findPrompt(store, typed);
  const name = found?.name ?? typed.normalize("NFC");
  const file = hasFiles(store) ? await fileNamed(store, name) : undefined;
  if (!found && !file) throw await noSuchPrompt(store, name);

  const versions = found ? await versionsOf(store, name) : [];
  const content = file?.base ?? (versions[0] && (await fileToday(versions[0])).content);
  return {
    name,
    versions: await describeAll(versions),
    passRates: Object.fromEntries(await passRatesOf(versions)),
    placed: found ? await placesOf(found.store, found.record) : [],
    live: found ? await livePlacesOf(found.store, found.record) : [],
    text: content ? decodeText(content, name) : null,
    unsaved: file && file.plan.state !== "saved" ? unsavedOf(file.plan) : null,
  };
}

/** `base` is the file's content where an edit should build on that, and not on the newest version's. */
async function fileNamed(
  { repo }: Store,
  name: string,
): Promise<{ plan: FilePlan; base?: Buffer } | undefined> {
  const { file: plan, releases } = await planOfFile(repo, name);
  if (!plan) return undefined;
  const { state, uncommitted, content } = plan;
  const awaitsVersion = state === "committed" || (state === "new" && !uncommitted);
  return { plan, base: state === "saved" || (awaitsVersion && !releases) ? content : undefined };
}

function unsavedOf(plan: FilePlan): Unsaved {
  return {
    ...statusOf(plan),
    text: plan.content?.toString() ?? null,
    prompt: "edit" in plan ? plan.edit.prompt : null,
  };
}
