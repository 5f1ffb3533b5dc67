import { decodeText } from "../../base/encoding.js";
import type { Finding } from "../../operations/prompts/assess.js";
import { statusOf } from "../../operations/prompts/status.js";
import { survey } from "../../operations/prompts/survey.js";
import { describeAll, versionsOf } from "../../operations/read/list.js";
import { findPrompt, noSuchPrompt } from "../../operations/read/lookup.js";
import { fileOf, type Listed, tagsOf } from "../../operations/read/resolve.js";
import { placementOf } from "../../store/ledger/tag-branch.js";
import { Store } from "../../store/store.js";
import { transactOn } from "../../store/transaction.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { hasFiles } from "./fingerprint.js";
import type { Detail, Placed, Unsaved } from "./shapes.js";

export async function placesOf(store: Store, record: Listed["record"]): Promise<Placed[]> {
  return (await tagsOf(store, record)).map((assignment) => ({
    tag: assignment.tag,
    ...placementOf(assignment),
  }));
}

export async function detailOf(store: Store, typed: string): Promise<Detail> {
  const found = await findPrompt(store, typed);
  const name = found?.name ?? typed.normalize("NFC");
  const file = hasFiles(store) ? await fileNamed(store, name) : undefined;
  if (!found && !file) throw await noSuchPrompt(store, name);

  const versions = found ? await versionsOf(store, name) : [];
  const content = file?.base ?? (versions[0] && (await fileOf(versions[0])));
  return {
    name,
    versions: await describeAll(versions),
    placed: found ? await placesOf(found.store, found.record) : [],
    text: content ? decodeText(content, name) : null,
    unsaved: file && file.finding.state !== "saved" ? unsavedOf(file.finding) : null,
  };
}

/** `base` is the file's content where an edit should build on that, and not on the newest version's. */
function fileNamed({ repo }: Store, name: string): Promise<{ finding: Finding; base?: Buffer } | undefined> {
  return transactOn(repo, { dryRun: true }, Store.open, async (tx) => {
    const checkout = await Checkout.of(tx.store);
    const [finding] = (await survey(tx, checkout, { names: [name] })).findings;
    if (!finding) return undefined;
    const { state, dirty, content } = finding;
    const awaitsVersion = state === "committed" || (state === "new" && !dirty);
    const isBase = state === "saved" || (awaitsVersion && !(await checkout.releases()));
    return { finding, base: isBase ? content : undefined };
  });
}

function unsavedOf(finding: Finding): Unsaved {
  return {
    ...statusOf(finding),
    text: finding.content?.toString() ?? null,
    prompt: finding.edit?.prompt ?? null,
  };
}
