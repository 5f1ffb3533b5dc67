import { InvalidError, NotFoundError, UsageError } from "../../base/errors.js";
import {
  hasSelector,
  LATEST,
  namedReference,
  readSelector,
  type Selector,
} from "../../core/version/reference.js";
import type { Version } from "../../core/version/version.js";
import type { Outward } from "../../formats/vendors.js";
import type { Store } from "../../store/store.js";
import { latestOfEach } from "../read/list.js";
import { requirePrompt } from "../read/lookup.js";
import { type Resolved, select } from "../read/resolve.js";

export const PRODUCTION: Selector = { kind: "tag", tag: "production" };

/** What a vendor's request asks for beside the name. */
export interface Asked {
  version?: string;
  tag?: string;
}

/** No client parses a name, so any reference can stand for one. The vendors differ on what a `bare` name means. */
export async function find(store: Store, reference: string, asked: Asked, bare: Selector): Promise<Resolved> {
  const { name, selector } = namedReference(reference);
  const [chosen = bare, second] = [...(hasSelector(reference) ? [selector] : []), ...selectorsIn(asked)];
  if (!second) return select(await requirePrompt(store, name), chosen);
  throw new UsageError(`the request for ${name} chooses a version in more than one way`, {
    hint: "give one of a version, a tag, or a suffix to the name",
  });
}

function selectorsIn({ version, tag }: Asked): Selector[] {
  const byTag: Selector[] = tag ? [tag === "latest" ? LATEST : { kind: "tag", tag }] : [];
  if (!version) return byTag;
  const selector = readSelector(version, ":");
  if (selector && selector.kind !== "tag") return [selector, ...byTag];
  throw new UsageError(`${JSON.stringify(version)} is not a version`, {
    hint: "give its number, its id, or a semver such as 1.2.0",
  });
}

const indexes = new WeakMap<Store, Promise<Map<string, Resolved>>>();

export async function findByVersionId(store: Store, id: string): Promise<Resolved> {
  const index = indexes.get(store) ?? indexVersions(store);
  indexes.set(store, index);
  const resolved = (await index).get(id);
  if (resolved) return resolved;
  throw new NotFoundError(`no prompt has a version with the id ${id}`, {
    hint: "`prompts log --json` shows ids",
  });
}

/** Ids are derived from names and content, so a source may repeat one of ours. Ours is entered last, and wins. */
async function indexVersions(store: Store): Promise<Map<string, Resolved>> {
  const prompts = (await latestOfEach(store, { sources: true })).reverse();
  return new Map(
    prompts.flatMap((found) => found.record.versions.map((version) => [version.id, { ...found, version }])),
  );
}

/** A client would send a wrongly filled prompt to the model without a word, so it gets an error instead. */
export function renderable<Shape>(
  { shape, untranslatable }: Outward<Shape>,
  { name, version }: Pick<Version, "name" | "version">,
): Shape {
  if (untranslatable.length === 0) return shape;
  throw new InvalidError(untranslatable.map((problem) => ({ ...problem, file: `${name}@${version}` })));
}
