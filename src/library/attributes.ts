import { UsageError } from "../base/errors.js";
import { ownValue, sketch } from "../base/json.js";
import { listOf } from "../base/text.js";
import type { Version } from "../core/version/version.js";

/** For an OpenTelemetry span's `setAttributes`. */
export type Attributes = Record<string, string | number>;

/** Ties a trace to the version that it came from. */
export interface AttributesOf {
  /** OpenTelemetry's attributes for a span, with those by which each named tool links a prompt. */
  (...tools: ("langfuse" | "langwatch" | undefined)[]): Attributes;
  /** Helicone reads the headers of the request to the model. */
  (tool: "helicone"): Record<string, string>;
}

const LINKS: Record<string, (version: Version) => Attributes> = {
  // Its versions are integers, so it would read 1.2.0 as 1.
  langfuse: ({ name, number }) => ({
    "langfuse.observation.prompt.name": name,
    "langfuse.observation.prompt.version": number,
  }),
  langwatch: ({ name, number, id, promptId }) => ({
    "langwatch.prompt.id": promptId,
    "langwatch.prompt.handle": name,
    "langwatch.prompt.version.id": id,
    "langwatch.prompt.version.number": number,
  }),
  helicone: ({ name, version }) => ({
    "Helicone-Prompt-Id": encodeURI(name),
    "Helicone-Prompt-Version": version,
  }),
};

/** A text that is `unsaved` must not count for a saved version, so its version says what it is, and no tool links it. */
export function attributesOf(version: Version, unsaved?: "fallback" | "working"): AttributesOf {
  const standard = {
    "gen_ai.prompt.name": version.name,
    "gen_ai.prompt.version": unsaved ?? version.version,
  };
  const linkFor = (tool: string | undefined | null): Attributes => {
    if (tool === undefined || tool === null) return {};
    const link = ownValue(LINKS, tool);
    if (link) return unsaved ? {} : link(version);
    throw new UsageError(`there are no attributes for ${sketch(tool)}`, {
      hint: `there are some for ${listOf(Object.keys(LINKS))}; with no name you get OpenTelemetry's`,
    });
  };
  return (...tools: (string | undefined)[]) =>
    Object.assign(tools.includes("helicone") ? {} : { ...standard }, ...tools.map(linkFor));
}
