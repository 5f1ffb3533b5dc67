import type { JSX } from "preact";
import { listOf } from "../../../base/text.js";
import { describeChange } from "../../../core/diff/changes-text.js";
import type { FragmentUser } from "../../../operations/prompts/list-fragments.js";
import { BumpBadge } from "../../parts/labels.js";
import { usePaged } from "../../parts/paged.js";
import { Notice } from "../../parts/states.js";
import { editing } from "../../state/editing/requests.js";
import { useLoad } from "../../state/live.js";
import { promptPath, WORKING } from "../../state/router.js";
import { useWorkspace } from "../../state/workspace.js";

/** The prompts that include a fragment, each with the version that an edit gives it, and why if callers may break. */
export function Users({ users }: { users: readonly FragmentUser[] }): JSX.Element {
  const [shown, more] = usePaged(users);
  if (users.length === 0) return <p class="muted">No prompt includes it yet.</p>;
  return (
    <>
      <ul class="card lines" aria-label="Used by">
        {shown.map(({ name, version, next, bump, changes }) => (
          <li key={name}>
            <div class="row">
              <a href={promptPath(name)}>{name}</a>
              <span class="end number">
                <span class="muted">{version}</span>
                {next && ` → ${next}`}
              </span>
              {next && <BumpBadge bump={bump} />}
            </div>
            {version && bump === "major" && (
              <small class="muted">
                {changes
                  .filter((change) => change.bump === "major")
                  .map(describeChange)
                  .join("; ")}
              </small>
            )}
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}

/** A user's new version has its whole file, and so any edit that the file already holds. */
export function OtherEdits({ name }: { name: string }): JSX.Element | null {
  const { releases } = useWorkspace();
  const { data } = useLoad(name, () => editing.fragment(name));
  const edited = data?.users.filter(({ next }) => next !== null) ?? [];
  const [first] = edited;
  if (!releases || !first) return null;
  const path = first.version
    ? promptPath(first.name, "compare", { from: "latest", to: WORKING })
    : promptPath(first.name);
  const names = listOf(edited.map((user) => user.name));
  return (
    <Notice
      tone="warn"
      title={`${names} ${edited.length === 1 ? "has an edit" : "have edits"} with no version yet`}
      action={
        <a class="button" href={path}>
          Review {first.name}
        </a>
      }
    >
      A version that you make here would hold that too. Save or discard it first, if it is not meant to.
    </Notice>
  );
}
