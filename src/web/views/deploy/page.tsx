import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { count } from "../../../base/text.js";
import type { Detail, Placed } from "../../../server/page/shapes.js";
import { Button } from "../../parts/button.js";
import { Icon } from "../../parts/icon.js";
import { subjectOf } from "../../parts/labels.js";
import { Panel } from "../../parts/panel.js";
import { Empty } from "../../parts/states.js";
import { promptPath, tagPath } from "../../state/router.js";
import { useCanWrite, useIsProtected, useWorkspace } from "../../state/workspace.js";
import { Assign } from "./assign.js";
import { Promote, RollBack, Unassign } from "./moves.js";
import { Snippet } from "./snippet.js";
import { AddTag } from "./tag-dialogs.js";
import { Trail } from "./tag-trail.js";

const DIALOGS = { assign: Assign, promote: Promote, rollBack: RollBack, unassign: Unassign };

export function Deploy({ detail }: { detail: Detail }): JSX.Element {
  const { tags } = useWorkspace();
  const [adding, setAdding] = useState(false);
  const add = useCanWrite() && (
    <Button look="quiet" icon="plus" onClick={() => setAdding(true)}>
      Add a tag
    </Button>
  );
  return (
    <div class="stack loose">
      <h2 class="unseen">Deployment</h2>
      <Panel title="What is under each tag" aside={add}>
        {tags.length === 0 ? (
          <Empty icon="tag" title="There are no tags" />
        ) : (
          <ul class="card deployments">
            {tags.map((tag) => (
              <Deployment key={tag.name} detail={detail} tag={tag.name} />
            ))}
          </ul>
        )}
      </Panel>
      <div class="pair">
        <Snippet detail={detail} />
        <Trail tags={tags.map(({ name }) => name)} prompt={detail.name} />
      </div>
      {adding && <AddTag onClose={() => setAdding(false)} />}
    </div>
  );
}

function Deployment({ detail, tag }: { detail: Detail; tag: string }): JSX.Element {
  const [open, setOpen] = useState<keyof typeof DIALOGS>();
  const { tags, readOnly } = useWorkspace();
  const place = detail.placed.find((one) => one.tag === tag);
  const isProtected = useIsProtected(tag);
  const Open = open && DIALOGS[open];
  return (
    <li aria-label={tag}>
      <div class="row tight">
        <a class="tag-name" href={tagPath(tag)}>
          <Icon name="tag" />
          {tag}
        </a>
        {isProtected && <span class="badge">Protected</span>}
      </div>
      {place ? <Serving detail={detail} place={place} /> : <p class="muted">No version</p>}
      {!readOnly && (
        <div class="row tight moves">
          {place && (
            <>
              <Button look="quiet" onClick={() => setOpen("unassign")}>
                Take off
              </Button>
              <Button look="quiet" onClick={() => setOpen("rollBack")}>
                Roll back
              </Button>
              <Button look="quiet" disabled={tags.length < 2} onClick={() => setOpen("promote")}>
                Promote
              </Button>
            </>
          )}
          <Button onClick={() => setOpen("assign")}>{place ? "Change" : "Deploy"}</Button>
        </div>
      )}
      {Open && <Open detail={detail} tag={tag} onClose={() => setOpen(undefined)} />}
    </li>
  );
}

function Serving({ detail: { name, versions }, place }: { detail: Detail; place: Placed }): JSX.Element {
  const { tag, id, version, candidate } = place;
  const behind = versions.findIndex((one) => one.id === id);
  return (
    <div class="serving">
      <div class="row">
        <a class="number version" href={promptPath(name, "history", { version })}>
          {version}
        </a>
        {behind > 0 ? (
          <a class="badge warn" href={promptPath(name, "compare", { from: tag, to: "latest" })}>
            {count(behind, "version")} behind
          </a>
        ) : (
          <span class="badge good">Latest</span>
        )}
      </div>
      <p class="muted clamp">{subjectOf(versions[behind]?.message ?? "")}</p>
      {candidate && (
        <p class="row">
          <span class="share">
            <i style={{ width: `${candidate.weight}%` }} />
          </span>
          <a href={promptPath(name, "compare", { from: version, to: candidate.version })}>
            Canary: {candidate.weight}% get {candidate.version}
          </a>
        </p>
      )}
    </div>
  );
}
