import { valueAt } from "../../base/json.js";
import { listOf } from "../../base/text.js";
import { expand, IncludeFault, includedName } from "../../core/fragments/expand.js";
import type { Fragments } from "../../core/fragments/fragments.js";
import { includeTag } from "../../core/fragments/names.js";
import { fileWithTexts, type TextAt } from "../../core/fragments/whole-file.js";
import { templatesIn } from "../../core/parse/includes.js";
import { includesIn } from "../../core/template/scan.js";
import { readYaml } from "../../core/yaml/read.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { fileOf, type Resolved } from "./resolve.js";

export interface OldFile {
  content: Buffer;
  /** The fragments whose old text stands in place of their include. */
  inlined: string[];
}

/** A file that gives exactly a version's text today. It keeps each include that still gives its part of that. */
export async function fileToday(resolved: Resolved): Promise<OldFile> {
  const { store, record, version } = resolved;
  const whole = await fileOf(resolved);
  const written = await store.ledger.source(record.name, version);
  const saved = version.source?.fragments ?? [];
  const allInlined = { content: whole, inlined: saved.map(({ name }) => name) };
  if (!written) return allInlined;

  // A commit of the file alone must give that text as well as the working tree does.
  const places = [await (await Checkout.of(store)).fragments()];
  if (store.repo.git.location.root !== undefined)
    places.push(await (await CheckoutFiles.of(store.repo)).fragments());
  const lengths = new Map(saved.map(({ name, length }) => [name, length]));
  const wanted = readYaml(whole, record.name).value;
  const inlined = new Set<string>();
  const texts: TextAt[] = [];
  for (const { text, path } of templatesIn(readYaml(written, record.name).value)) {
    const old = String(valueAt(wanted, path));
    let [rewritten, taken, at] = ["", 0, 0];
    for (const include of includesIn(text).includes) {
      const name = includedName(include);
      at += include.start - taken;
      const part = old.slice(at, at + (lengths.get(name) ?? 0));
      const isKept = places.every((fragments) => expanded(includeTag(name), fragments) === part);
      if (!isKept) inlined.add(name);
      rewritten +=
        text.slice(taken, include.start) + (isKept ? text.slice(include.start, include.end) : part);
      [taken, at] = [include.end, at + part.length];
    }
    rewritten += text.slice(taken);
    // A `{%-` that is kept would trim the white space of a text inlined beside it.
    const isExact = places.every((fragments) => expanded(rewritten, fragments) === old);
    if (!isExact) for (const include of includesIn(text).includes) inlined.add(includedName(include));
    if (rewritten !== text) texts.push({ path, text: isExact ? rewritten : old });
  }
  return {
    content: texts.length > 0 ? Buffer.from(fileWithTexts(written, texts)) : written,
    inlined: [...inlined],
  };
}

export function inlinedWarning(
  { name, version }: Resolved,
  inlined: readonly string[],
): [message: string, hint: string] {
  return [
    `${listOf(inlined)} no longer ${inlined.length > 1 ? "give" : "gives"} the text of ${name} ${version.version}, so that text now stands in the file`,
    `to follow the fragment again, put ${includeTag(inlined[0] ?? "")} back in its place`,
  ];
}

function expanded(text: string, fragments: Fragments): string | undefined {
  try {
    return expand(text, fragments).text;
  } catch (error) {
    if (error instanceof IncludeFault) return undefined;
    throw error;
  }
}
