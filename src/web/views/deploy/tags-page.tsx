import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { count } from "../../../base/text.js";
import { describePlacement } from "../../../core/version/placement.js";
import type { TagListing } from "../../../operations/tags/history.js";
import { Button } from "../../parts/button.js";
import { Icon } from "../../parts/icon.js";
import { usePaged } from "../../parts/paged.js";
import { Panel, Table } from "../../parts/panel.js";
import { Await, Empty } from "../../parts/states.js";
import { api } from "../../state/api.js";
import { useLoad } from "../../state/live.js";
import { promptPath, tagPath, useTitle } from "../../state/router.js";
import { useWorkspace } from "../../state/workspace.js";
import { Unpublished } from "../publish/notices.js";
import { AddTag, DeleteTag, PromoteAll, RenameTag } from "./tag-dialogs.js";
import { Trail } from "./tag-trail.js";

const DIALOGS = { promote: PromoteAll, rename: RenameTag, remove: DeleteTag };

export function TagsPage({ tag }: { tag: string | undefined }): JSX.Element {
  useTitle(tag ?? "Tags");
  const { tags, readOnly } = useWorkspace();
  // A name that is not known yet, as just after a rename, waits for a fresh list.
  const loaded = useLoad(tags.some(({ name }) => name === tag) ? "" : (tag ?? ""), api.tags);
  const [adding, setAdding] = useState(false);
  return (
    <>
      <div class="page-head">
        <h1>Tags</h1>
        {!readOnly && (
          <Button look="primary" icon="plus" onClick={() => setAdding(true)}>
            Add a tag
          </Button>
        )}
      </div>
      <Await loaded={loaded}>{(listings) => <Tags tags={listings} wanted={tag} />}</Await>
      {adding && <AddTag onClose={() => setAdding(false)} />}
    </>
  );
}

function Tags({ tags, wanted }: { tags: TagListing[]; wanted: string | undefined }): JSX.Element {
  const selected = wanted === undefined ? tags[0] : tags.find(({ name }) => name === wanted);
  return (
    <div class="split">
      <nav class="side" aria-label="Tags">
        <ul class="menu">
          {tags.map(({ name, prompts }) => (
            <li key={name}>
              <a
                class="menu-item"
                href={tagPath(name)}
                aria-current={name === selected?.name ? "true" : undefined}
              >
                <Icon name="tag" />
                <strong>{name}</strong>
                <small class="muted end">{count(prompts.length, "prompt")}</small>
              </a>
            </li>
          ))}
        </ul>
      </nav>
      {selected ? (
        <Selected key={selected.id} tag={selected} />
      ) : (
        <Empty icon="tag" title={wanted ? `There is no tag ${wanted}` : "There are no tags"}>
          <p>A tag, such as production, names the version of each prompt that callers get.</p>
        </Empty>
      )}
    </div>
  );
}

function Selected({ tag }: { tag: TagListing }): JSX.Element {
  const { readOnly, tags } = useWorkspace();
  const [open, setOpen] = useState<keyof typeof DIALOGS>();
  const Open = open && DIALOGS[open];
  const [shown, more] = usePaged(tag.prompts, 12);
  const rows = shown.map((place) => [
    <a href={promptPath(place.name, "deploy")}>{place.name}</a>,
    describePlacement(place),
  ]);
  return (
    <article class="stack loose">
      <div class="section-head">
        <div>
          <h2>{tag.name}</h2>
          {tag.protected && <p class="muted">Protected: a move that may break callers needs your consent.</p>}
        </div>
        {!readOnly && (
          <div class="row">
            <Button
              icon="deploy"
              disabled={rows.length === 0 || tags.length < 2}
              onClick={() => setOpen("promote")}
            >
              Promote all
            </Button>
            <Button icon="edit" onClick={() => setOpen("rename")}>
              Rename
            </Button>
            <Button icon="trash" onClick={() => setOpen("remove")}>
              Delete
            </Button>
          </div>
        )}
      </div>
      <Unpublished />
      <Panel title="Prompts">
        {rows.length > 0 ? (
          <Table label={`Prompts under ${tag.name}`} columns={["Prompt", "Version"]} rows={rows} />
        ) : (
          <p class="card padded muted">
            No prompt is under {tag.name}. A prompt's Deploy view puts it there.
          </p>
        )}
        {more}
      </Panel>
      <Trail tags={[tag.name]} />
      {Open && <Open tag={tag} onClose={() => setOpen(undefined)} />}
    </article>
  );
}
