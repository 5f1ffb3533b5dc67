import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { OverviewQuery } from "../../../server/page/overview.js";
import type { Overview } from "../../../server/page/shapes.js";
import { Switch } from "../../parts/button.js";
import { Select } from "../../parts/fields.js";
import { Icon } from "../../parts/icon.js";
import { useEndless } from "../../parts/paged.js";
import { Await, Empty, FailureNotice } from "../../parts/states.js";
import { api } from "../../state/api.js";
import { Cell, useCell } from "../../state/cell.js";
import { useLoad } from "../../state/live.js";
import { go, useQuery, useTitle, withQuery } from "../../state/router.js";
import { useCanWrite } from "../../state/workspace.js";
import { Unpublished } from "../publish/notices.js";
import { Folders } from "./folders.js";
import { Listing } from "./table.js";

const FILTERS: readonly OverviewQuery["show"][] = ["all", "behind", "unsaved"];

const SORTS: Record<OverviewQuery["sort"], string> = {
  name: "By name",
  saved: "Last saved first",
  author: "By author",
  model: "By model",
};

/** Comparing thousands of files takes a while, so the saved prompts are shown until it has been done once. */
const areFilesCompared = new Cell(false);

/** Stays on the screen until the next answer, and is there at once on the way back from a prompt. */
let shown: { overview: Overview; hasFiles: boolean } | undefined;

export function PromptList(): JSX.Element {
  useTitle("All prompts");
  const { q, show, sort, folder } = useQuery();
  const [rows, more] = useEndless();
  const hasFiles = useCell(areFilesCompared);
  const query = { q, show, sort, folder, rows: String(rows), files: String(hasFiles) };
  const { data, failure } = useLoad(JSON.stringify(query), () => api.overview(query));
  if (data) shown = { overview: data, hasFiles };
  return (
    <>
      <div class="page-head">
        <h1>Prompts</h1>
        {useCanWrite() && (
          <a class="button primary" href="/new">
            <Icon name="plus" />
            New prompt
          </a>
        )}
      </div>
      <Unpublished />
      <Await loaded={failure && failure.status !== 0 ? { failure } : { data: shown, failure }}>
        {(last) => <Searchable {...last} more={more(last.overview.rows.length, last.overview.found)} />}
      </Await>
    </>
  );
}

function Searchable(props: { overview: Overview; hasFiles: boolean; more: JSX.Element | null }): JSX.Element {
  const { total, found, folders, rows } = props.overview;
  const files = useLoad("files", async () => {
    if (!areFilesCompared.value) await api.compareFiles().then(() => areFilesCompared.set(true));
  });
  // A file that is not saved may yet turn up, so until then nothing is said to be missing.
  const complete = { data: props.hasFiles || undefined, failure: files.failure };
  const query = useQuery();
  const pathWith = (change: typeof query): string => withQuery("/", { ...query, ...change });
  if (total === 0) return <Await loaded={complete}>{() => <NoPrompts />}</Await>;

  const all = `${total.toLocaleString("en")} ${total === 1 ? "prompt" : "prompts"}`;
  return (
    <div class="stack">
      <div class="list-tools">
        <Search value={query.q ?? ""} onInput={(q) => go(pathWith({ q }), { replace: true })} />
        <Switch
          label="Show"
          options={FILTERS}
          value={FILTERS.find((name) => name === query.show) ?? "all"}
          onChange={(show) => go(pathWith({ show: show === "all" ? undefined : show }))}
        />
        <Select
          hideLabel
          label="Sort"
          value={Object.keys(SORTS).find((sort) => sort === query.sort) ?? "name"}
          onChange={(sort) => go(pathWith({ sort: sort === "name" ? undefined : sort }))}
        >
          {Object.entries(SORTS).map(([sort, label]) => (
            <option key={sort} value={sort}>
              {label}
            </option>
          ))}
        </Select>
        <p class="muted end" role="status">
          {found < total ? `${found.toLocaleString("en")} of ${all}` : all}
        </p>
      </div>
      <Folders folder={query.folder ?? ""} inside={folders} pathTo={(folder) => pathWith({ folder })} />
      {found > 0 ? (
        <>
          <FailureNotice failure={files.failure} />
          <Listing prompts={rows} />
        </>
      ) : (
        <Await loaded={complete}>
          {() => (
            <Empty icon="search" title="No prompt matches">
              <p>The search looks at names, descriptions, models, authors and the newest text.</p>
              <a href="/">Show all {all}</a>
            </Empty>
          )}
        </Await>
      )}
      {props.more}
    </div>
  );
}

function NoPrompts(): JSX.Element {
  return (
    <Empty icon="file" title="No prompts yet">
      {useCanWrite() && (
        <p>
          <a href="/new">Write the first one</a>, or have a developer import those that you have.
        </p>
      )}
    </Empty>
  );
}

function Search({ value, onInput }: { value: string; onInput: (text: string) => void }): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    const focusOnSlash = (event: KeyboardEvent): void => {
      if (event.key !== "/" || event.target instanceof HTMLInputElement) return;
      event.preventDefault();
      input.current?.focus();
    };
    addEventListener("keydown", focusOnSlash);
    return () => removeEventListener("keydown", focusOnSlash);
  }, []);
  return (
    <div class="search">
      <Icon name="search" />
      <input
        ref={input}
        type="search"
        aria-label="Search prompts"
        aria-keyshortcuts="/"
        placeholder="Search prompts"
        value={value}
        onInput={(event) => onInput(event.currentTarget.value)}
      />
      {!value && <kbd>/</kbd>}
    </div>
  );
}
