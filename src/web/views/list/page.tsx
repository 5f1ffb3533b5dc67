import type { JSX } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import { byText } from "../../../base/text.js";
import type { FileState, Summary } from "../../../server/page/shapes.js";
import { Switch } from "../../parts/button.js";
import { Icon } from "../../parts/icon.js";
import { useEndless } from "../../parts/paged.js";
import { Await, Empty, FailureNotice } from "../../parts/states.js";
import { api } from "../../state/api.js";
import { useLoad } from "../../state/live.js";
import { go, useQuery, useTitle, withQuery } from "../../state/router.js";
import { useCanWrite } from "../../state/workspace.js";
import { Listing, type Row } from "./table.js";

const FILTERS = {
  all: () => true,
  behind: ({ placed = [], version }) => placed.some((place) => place.version !== version),
  unsaved: ({ state }) => state !== undefined,
} satisfies Record<string, (prompt: Row) => boolean>;

const FILTER_NAMES = Object.keys(FILTERS) as (keyof typeof FILTERS)[];

export function PromptList(): JSX.Element {
  useTitle("All prompts");
  const loaded = useLoad("overview", api.overview, { keep: true });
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
      <Await loaded={loaded}>{(saved) => <Searchable saved={saved} />}</Await>
    </>
  );
}

/** Comparing thousands of files takes a while, so the saved prompts are shown first. */
function Searchable({ saved }: { saved: Summary[] }): JSX.Element {
  const files = useLoad("files", api.fileStates, { keep: true });
  const prompts = useMemo(() => rowsOf(saved, files.data ?? []), [saved, files.data]);
  const { q = "", show } = useQuery();
  const filter = FILTER_NAMES.find((name) => name === show) ?? "all";
  const words = q.normalize().toLowerCase().split(/\s+/);
  const found = prompts.filter(
    (prompt) => FILTERS[filter](prompt) && words.every((word) => prompt.searched.includes(word)),
  );
  const [shown, more] = useEndless(found);
  if (prompts.length === 0) return <Await loaded={files}>{() => <NoPrompts />}</Await>;

  const total = `${prompts.length.toLocaleString("en")} ${prompts.length === 1 ? "prompt" : "prompts"}`;
  return (
    <div class="stack">
      <div class="toolbar">
        <Search value={q} onInput={(text) => go(withQuery("/", { q: text, show }), { replace: true })} />
        <Switch
          label="Show"
          options={FILTER_NAMES}
          value={filter}
          onChange={(name) => go(withQuery("/", { q, show: name === "all" ? undefined : name }))}
        />
        <p class="muted end" role="status">
          {found.length < prompts.length ? `${found.length.toLocaleString("en")} of ${total}` : total}
        </p>
      </div>
      {found.length > 0 ? (
        <>
          <FailureNotice failure={files.failure} />
          <Listing prompts={shown} />
        </>
      ) : (
        <Await loaded={files}>
          {() => (
            <Empty icon="search" title="No prompt matches">
              <p>The search looks at names, descriptions and models.</p>
              <a href="/">Show all {total}</a>
            </Empty>
          )}
        </Await>
      )}
      {more}
    </div>
  );
}

function rowsOf(saved: readonly Summary[], files: readonly FileState[]): (Row & { searched: string })[] {
  const byName = new Map<string, Row>(saved.map((prompt) => [prompt.name, prompt]));
  for (const file of files) byName.set(file.name, { ...byName.get(file.name), ...file });
  return [...byName.values()]
    .map((row) => ({ ...row, searched: [row.name, row.description, row.model].join("\n").toLowerCase() }))
    .sort((a, b) => byText(a.name.toLowerCase(), b.name.toLowerCase()));
}

function NoPrompts(): JSX.Element {
  return (
    <Empty icon="file" title="No prompts yet">
      {useCanWrite() && (
        <p>
          <a href="/new">Write the first one</a>, or bring yours along with <code>prompts import</code>.
        </p>
      )}
    </Empty>
  );
}

function Search({ value, onInput }: { value: string; onInput: (text: string) => void }): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    const focusOnSlash = (event: KeyboardEvent): void => {
      if (event.key !== "/" || event.target === input.current) return;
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
