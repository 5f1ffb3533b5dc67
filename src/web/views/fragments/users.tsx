import type { JSX } from "preact";
import { describeChange } from "../../../core/diff/changes.js";
import type { FragmentUser } from "../../../operations/prompts/list-fragments.js";
import { BumpBadge } from "../../parts/labels.js";
import { usePaged } from "../../parts/paged.js";
import { promptPath } from "../../state/router.js";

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
