import type { JSX } from "preact";
import { byText } from "../../../base/text.js";
import type { TagLogEntry } from "../../../operations/tags/history.js";
import { Shift, subjectOf } from "../../parts/labels.js";
import { usePaged } from "../../parts/paged.js";
import { Panel } from "../../parts/panel.js";
import { Await } from "../../parts/states.js";
import { Time } from "../../parts/time.js";
import { api } from "../../state/api.js";
import { useLoad } from "../../state/live.js";
import { promptPath, tagPath } from "../../state/router.js";

const DONE: Record<TagLogEntry["action"], string> = {
  assign: "Deployed",
  save: "Saved and deployed",
  promote: "Promoted",
  rollback: "Rolled back",
  unassign: "Taken off",
  delete: "Deleted",
  rename: "Came with a rename",
};

/** Who moved what: all prompts under one tag, or one prompt under all of them. */
export function Trail({ tags, prompt }: { tags: readonly string[]; prompt?: string }): JSX.Element {
  const loaded = useLoad(tags.join(), async () => {
    const logs = await Promise.all(tags.map((tag) => api.tagLog(tag, prompt)));
    return logs.flat().sort((a, b) => byText(b.createdAt, a.createdAt));
  });
  const [shown, more] = usePaged(loaded.data ?? [], 12);
  return (
    <Panel title="Audit trail">
      <Await loaded={loaded}>
        {() => (
          <ol class="card lines trail" aria-label="Audit trail">
            {shown.length === 0 && <li class="muted">Nothing has been deployed yet.</li>}
            {shown.map(
              ({ tag, name, action, from, to, message, skippedEvals, author, createdAt, commit }) => (
                <li key={commit + name}>
                  <a href={prompt ? tagPath(tag) : promptPath(name, "deploy")}>{prompt ? tag : name}</a>
                  <Shift from={from} to={to} />
                  <small class="muted">
                    {DONE[action]} by {author.name} · <Time at={createdAt} />
                    {message && (
                      <>
                        {" "}
                        · <bdi>{subjectOf(message)}</bdi>
                      </>
                    )}
                    {skippedEvals && (
                      <>
                        {" "}
                        · Evals skipped: <bdi>{subjectOf(skippedEvals)}</bdi>
                      </>
                    )}
                  </small>
                </li>
              ),
            )}
          </ol>
        )}
      </Await>
      {more}
    </Panel>
  );
}
