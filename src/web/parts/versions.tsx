import type { ComponentChildren, JSX } from "preact";
import { shortened } from "../../base/json.js";
import type { Prompt } from "../../core/prompt/types.js";
import type { Version } from "../../core/version/version.js";
import { api } from "../state/api.js";
import { useLoad } from "../state/live.js";
import { Difference } from "./difference.js";
import { subjectOf } from "./labels.js";
import { Await } from "./states.js";

/** Enough of a version to fetch its content, and to call it something. */
export type Pointer = Pick<Version, "id" | "version">;

interface WithPromptProps {
  name: string;
  version: Pointer;
  children: (prompt: Prompt) => ComponentChildren;
}

export function WithPrompt({ name, version, children }: WithPromptProps): JSX.Element {
  return <Await loaded={useLoad(version.id, () => api.prompt(name, version.id))}>{children}</Await>;
}

export function VersionDifference(props: { name: string; from: Pointer; to: Pointer }): JSX.Element {
  const { name, from, to } = props;
  const loaded = useLoad(from.id + to.id, () =>
    Promise.all([api.comparable(name, from.id), api.comparable(name, to.id)]),
  );
  return (
    <Await loaded={loaded}>
      {([before, after]) => (
        <Difference
          from={{ label: from.version, prompt: before }}
          to={{ label: to.version, prompt: after }}
        />
      )}
    </Await>
  );
}

export function VersionOptions({ versions }: { versions: readonly Version[] }): JSX.Element {
  return (
    <>
      {versions.map(({ version, message }) => (
        <option key={version} value={version}>
          {version} · {shortened(subjectOf(message), 60)}
        </option>
      ))}
    </>
  );
}
