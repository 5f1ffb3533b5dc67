import Range from "semver/classes/range.js";
import { NotFoundError } from "../../base/errors.js";
import { listOf, shellWord } from "../../base/text.js";
import type { Selector } from "./reference.js";
import { isOneVersion, lineIn, newest, newestFirst, type Version } from "./version.js";

type Selectable = Pick<Version, "version" | "number" | "id">;

/** Any selector but a tag can be answered from the versions alone. */
export type VersionSelector = Exclude<Selector, { kind: "tag" }>;

export function selectVersion<V extends Selectable>(
  versions: readonly V[],
  selector: VersionSelector,
): V | undefined {
  switch (selector.kind) {
    case "latest":
      return newest(versions);
    case "id":
      return versions.find(({ id }) => id === selector.id);
    case "number":
      return versions.find(({ number }) => number === selector.number);
    case "range": {
      const line = lineIn(selector.range);
      if (line) return newest(versions, line);
      if (isOneVersion(selector.range)) return versions.find(({ version }) => version === selector.range);
      const range = new Range(selector.range);
      return newest(versions.filter(({ version }) => range.test(version)));
    }
  }
}

export function noSuchVersion(
  name: string,
  versions: readonly Selectable[],
  selector: VersionSelector,
): NotFoundError {
  const known = newestFirst(versions).map(({ version }) => version);
  const hint = `it has ${listOf(known)}; see \`prompts log ${shellWord(name)}\``;
  const missing = (what: string, next = hint): NotFoundError =>
    new NotFoundError(`${name} has no version${what}; its highest is ${known[0]}`, { hint: next });

  switch (selector.kind) {
    case "latest":
      return new NotFoundError(`${name} has no version`);
    case "id":
      return missing(` with the id ${selector.id}`);
    case "number":
      return missing(` number ${selector.number}`);
    case "range": {
      const numbered = versions.find(({ number }) => String(number) === selector.range);
      const command = `prompts get ${shellWord(`${name}:${selector.range}`)}`;
      return missing(
        ` that matches ${selector.range}`,
        numbered ? `for version number ${numbered.number} (${numbered.version}), run \`${command}\`` : hint,
      );
    }
  }
}
