import { type Problem, UsageError } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import type { Prompt } from "../../core/prompt/types.js";
import { newest, type Version } from "../../core/version/version.js";
import { writeYaml } from "../../core/yaml/write.js";
import type { Vendor } from "../../formats/dumps.js";
import { toGitHub } from "../../formats/github/github.js";
import {
  heliconeVersion,
  keywordsOf,
  type Outward,
  toHelicone,
  toLangfuse,
  toLangWatch,
} from "../../formats/vendors.js";
import { describeUnder, promptOf, type Resolved, tagsOf } from "../read/resolve.js";

export type Destination = Vendor | "github";

/** A version with all that a vendor's shape is made from. */
export interface Shown {
  prompt: Prompt;
  version: Version;
  isLatest: boolean;
}

const SHAPERS: Record<Destination, (shown: Shown) => Outward<JsonObject>> = {
  langwatch: ({ prompt, version, isLatest }) => toLangWatch(prompt, version, { isLatest }),
  langfuse: ({ prompt, version, isLatest }) => toLangfuse(prompt, version, { isLatest }),
  github: ({ prompt }) => toGitHub(prompt),
  helicone({ prompt, version }) {
    const { shape: promptBody, ...notes } = toHelicone(prompt);
    const about = { name: version.name, tags: keywordsOf(prompt), ...heliconeVersion(prompt, version) };
    return { ...notes, shape: { ...about, promptBody } };
  },
};

export interface Exported {
  name: string;
  to: Destination;
  /** One version in the vendor's shape, or with `all` a list of them, oldest first. */
  content: Json;
  /** The same as a file's text: YAML for GitHub, and otherwise JSON. */
  text: string;
  lost: (Problem & { version: string })[];
  untranslatable: (Problem & { version: string })[];
}

export async function exportPrompt(
  resolved: Resolved,
  to: Destination,
  { all = false } = {},
): Promise<Exported> {
  if (all && to === "github")
    throw new UsageError("a GitHub Models file holds one version", { hint: "leave out --all" });
  const { name, record } = resolved;
  const shapes: JsonObject[] = [];
  const notes: Pick<Exported, "lost" | "untranslatable"> = { lost: [], untranslatable: [] };
  for (const saved of all ? record.versions : [resolved.version]) {
    const one = { ...resolved, version: saved };
    const outward = SHAPERS[to](await show(one));
    outward.lost.push(...(await rolloutsOf(one)));
    shapes.push(outward.shape);
    for (const kind of ["lost", "untranslatable"] as const)
      notes[kind].push(...outward[kind].map((problem) => ({ ...problem, version: saved.version })));
  }
  const content = all ? shapes : (shapes[0] ?? null);
  const text = to === "github" ? writeYaml(content) : `${JSON.stringify(content, null, 2)}\n`;
  return { name, to, content, text, ...notes };
}

/** To the vendors a tag points to one version, so a candidate is not shown as under it. */
export async function show(resolved: Resolved): Promise<Shown> {
  const { store, record, version } = resolved;
  const tags = (await tagsOf(store, record))
    .filter(({ stable }) => stable.id === version.id)
    .map(({ tag }) => tag);
  return {
    prompt: await promptOf(resolved),
    version: describeUnder(resolved, tags),
    isLatest: newest(record.versions) === version,
  };
}

async function rolloutsOf({ store, record, version }: Resolved): Promise<Problem[]> {
  const split = (await tagsOf(store, record)).filter(({ candidate }) => candidate?.id === version.id);
  return split.map(({ tag }) => ({
    field: "tags",
    message: `its rollout under ${tag} is left out, as a tag has one version there`,
  }));
}
