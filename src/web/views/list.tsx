import type { JSX } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import type { Placed, Summary } from "../../server/page/shapes.js";
import { count } from "../../wording.js";
import { api } from "../api.js";
import { useLoad } from "../live.js";
import { Switch } from "../parts/button.js";
import { Icon } from "../parts/icon.js";
import { StateBadge, Time } from "../parts/labels.js";
import { usePaged } from "../parts/paged.js";
import { Await, Empty } from "../parts/states.js";
import { go, promptPath, useQuery, useTitle, withQuery } from "../router.js";
import { useCanWrite, useWorkspace } from "../workspace.js";

const FILTERS = {
  all: () => true,
  behind: ({ placed, version }) => placed.some((place) => place.version !== version),
  unsaved: ({ state }) => state !== "saved",
} satisfies Record<string, (prompt: Summary) => boolean>;

const FILTER_NAMES = Object.keys(FILTERS) as (keyof typeof FILTERS)[];

export function PromptList(): JSX.Element {
  useTitle("All prompts");
  const loaded = useLoad("overview", api.overview);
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
      <Await loaded={loaded}>
        {(prompts) =>
          prompts.length > 0 ? (
            <Searchable prompts={prompts} />
          ) : (
            <Empty icon="file" title="No prompts yet">
              <p>
                Start one with New prompt, or bring yours along with <code>prompts import</code>.
              </p>
            </Empty>
          )
        }
      </Await>
    </>
  );
}

function Searchable({ prompts }: { prompts: Summary[] }): JSX.Element {
  const { q = "", show } = useQuery();
  const filter = FILTER_NAMES.find((name) => name === show) ?? "all";
  const texts = useMemo(
    () => prompts.map(({ name, description, model }) => [name, description, model].join("\n").toLowerCase()),
    [prompts],
  );
  const words = q.normalize().toLowerCase().split(/\s+/);
  const found = prompts.filter(
    (prompt, at) => FILTERS[filter](prompt) && words.every((word) => texts[at]?.includes(word)),
  );
  const [shown, more] = usePaged(found, { step: 50, key: `${filter} ${q}`, endless: true });
  const total = `${prompts.length.toLocaleString("en")} ${prompts.length === 1 ? "prompt" : "prompts"}`;
  return (
    <>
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
        <Listing prompts={shown} />
      ) : (
        <Empty icon="search" title="No prompt matches">
          <p>The search looks at names, descriptions and models.</p>
          <a href="/">Show all {count(prompts.length, "prompt")}</a>
        </Empty>
      )}
      {more}
    </>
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

function Listing({ prompts }: { prompts: readonly Summary[] }): JSX.Element {
  const tags = useWorkspace().tags.map(({ name }) => name);
  return (
    <div class="card scrolls">
      <table class="listing" aria-label="Prompts">
        <thead>
          <tr>
            {["Name", "Model", "Saved", "Latest"].map((heading) => (
              <th key={heading} scope="col">
                {heading}
              </th>
            ))}
            {tags.map((tag) => (
              <th key={`tag ${tag}`} scope="col">
                <Icon name="tag" /> {tag}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {prompts.map((prompt) => (
            <Line key={prompt.name} prompt={prompt} tags={tags} />
          ))}
        </tbody>
      </table>
    </div>
  );
}

function Line({ prompt, tags }: { prompt: Summary; tags: readonly string[] }): JSX.Element {
  const { name, description, model, version, savedAt, state, placed } = prompt;
  return (
    <tr>
      <th scope="row">
        <div class="listing-name">
          <a href={promptPath(name)} title={name}>
            {name}
          </a>
          <StateBadge state={state} />
        </div>
        {description && <p class="muted">{description}</p>}
      </th>
      <td class="muted model">{model}</td>
      <td class="muted saved">{savedAt && <Time at={savedAt} />}</td>
      <td class="number" data-label="latest">
        {version}
      </td>
      {tags.map((tag) => {
        const place = placed.find((one) => one.tag === tag);
        return (
          <td key={tag} class="number" data-label={tag}>
            {place && <Place name={name} place={place} latest={version} />}
          </td>
        );
      })}
    </tr>
  );
}

function Place({ name, place, latest }: { name: string; place: Placed; latest: string | null }): JSX.Element {
  const { tag, version, candidate } = place;
  const lags = version !== latest;
  return (
    <>
      <a
        class={`place ${lags ? "lags" : ""}`}
        href={lags ? promptPath(name, "compare", { from: tag, to: "latest" }) : promptPath(name, "deploy")}
        aria-label={`${version} under ${tag}, ${lags ? "behind the latest" : "up to date"}`}
        title={lags ? `Behind ${latest}: see what it lacks` : "Up to date"}
      >
        <Icon name={lags ? "history" : "check"} />
        {version}
      </a>
      {candidate && (
        <small class="muted">
          {candidate.weight}% on {candidate.version}
        </small>
      )}
    </>
  );
}
