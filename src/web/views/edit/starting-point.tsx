import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { lineOfFix, newest, type Version } from "../../../core/version/version.js";
import { Dialog } from "../../parts/dialog.js";
import { Select } from "../../parts/fields.js";
import { FailureNotice } from "../../parts/states.js";
import { VersionOptions } from "../../parts/versions.js";
import { type Base, draftOf } from "../../state/draft.js";
import { editing } from "../../state/editing/requests.js";
import type { Drafting } from "../../state/editing/use-draft.js";
import { useAction } from "../../state/live.js";
import { go, promptPath, useQuery } from "../../state/router.js";
import { useWorkspace } from "../../state/workspace.js";

interface StartingPointProps {
  name: string;
  versions: readonly Version[];
  latest: Base;
  drafting: Drafting;
}

/** The version that the draft starts from. Another is asked for by `?from=`, here as from the other views. */
export function StartingPoint({ name, versions, latest, drafting }: StartingPointProps): JSX.Element | null {
  const { draft, fragments, isChanged, replace } = drafting;
  const { releases, sharing } = useWorkspace();
  const action = useAction();
  const { from } = useQuery();
  const current = draft.from ?? draft.base.version?.version ?? latest.version?.version ?? "";
  const asked = versions.find(({ version }) => version === from && version !== current);
  const forget = (): void => go(promptPath(name, "edit"), { replace: true });

  const start = async ({ id, version }: Version): Promise<string> => {
    // A commit on another branch has only the one file, and that is the newest line's.
    const line = releases ? lineOfFix(version, versions) : undefined;
    const head = line === undefined ? undefined : newest(versions, line);
    const base: Base = head
      ? { line, text: await editing.textOf(name, head.id), version: { id: head.id, version: head.version } }
      : latest;
    const isBase = id === base.version?.id;
    const text = isBase ? base.text : await editing.textOf(name, id);
    replace({ ...draftOf(base, fragments.parsed, text, draft.view), from: isBase ? undefined : version });
    return `You are editing ${version}`;
  };
  useEffect(() => {
    if (asked && !isChanged) action.run(() => start(asked).then(forget));
    else if (from && !asked) forget();
  }, [from]);

  if (versions.length < 2) return null;
  const { line } = draft.base;
  return (
    <div class="starting-point">
      <Select
        label="Start from"
        value={asked?.version ?? current}
        onChange={(version) => go(promptPath(name, "edit", { from: version }), { replace: true })}
      >
        <VersionOptions versions={versions} />
      </Select>
      {line !== undefined && (
        <p class="muted">
          This is a fix to {line}.x. {latest.version?.version} stays the newest version, and does not get it.
          {sharing?.isReviewRequired &&
            " A review cannot let such a fix in, so it takes a developer to publish it."}
        </p>
      )}
      <FailureNotice failure={action.failure} />
      {asked && isChanged && !action.busy && (
        <Dialog
          title={`Start from ${asked.version}?`}
          isLocal
          confirm={{ label: "Replace the draft", danger: true, run: () => start(asked) }}
          onClose={forget}
        >
          <p>Your draft has changes that are not saved. Undo brings them back until you leave the editor.</p>
        </Dialog>
      )}
    </div>
  );
}
