import { type Problem, UsageError } from "../errors.js";
import type { Json, JsonObject, Prompt } from "../prompt/types.js";
import { writeYaml } from "../prompt/yaml-write.js";
import { toGitHub } from "../vendors/github.js";
import {
  heliconeVersion,
  keywordsOf,
  type Outward,
  toHelicone,
  toLangfuse,
  toLangWatch,
} from "../vendors/index.js";
import type { Vendor } from "../vendors/stored.js";
import { newest, type Version } from "../versioning/version.js";
import { describe, promptOf, type Resolved } from "./resolve.js";

export type Destination = Vendor | "github";

type Shaper = (prompt: Prompt, version: Version, options: { isLatest: boolean }) => Outward<JsonObject>;

const SHAPERS: Record<Destination, Shaper> = {
  langwatch: toLangWatch,
  langfuse: toLangfuse,
  github: toGitHub,
  helicone(prompt, version) {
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
  const latest = newest(record.versions);
  const shapes: JsonObject[] = [];
  const notes: Pick<Exported, "lost" | "untranslatable"> = { lost: [], untranslatable: [] };
  for (const saved of all ? record.versions : [resolved.version]) {
    const one = { ...resolved, version: saved };
    const outward = SHAPERS[to](await promptOf(one), await describe(one), {
      isLatest: saved.id === latest?.id,
    });
    shapes.push(outward.shape);
    for (const kind of ["lost", "untranslatable"] as const)
      notes[kind].push(...outward[kind].map((problem) => ({ ...problem, version: saved.version })));
  }
  const content = all ? shapes : (shapes[0] ?? null);
  const text = to === "github" ? writeYaml(content) : `${JSON.stringify(content, null, 2)}\n`;
  return { name, to, content, text, ...notes };
}
