import type { JSX } from "preact";
import type { Placed, Summary } from "../../../server/page/shapes.js";
import { Icon } from "../../parts/icon.js";
import { STATES } from "../../parts/labels.js";
import { Time } from "../../parts/time.js";
import { promptPath } from "../../state/router.js";
import { useWorkspace } from "../../state/workspace.js";

export function Listing({ prompts }: { prompts: readonly Summary[] }): JSX.Element {
  const tags = useWorkspace().tags.map(({ name }) => name);
  return (
    <div class="card scrolls">
      <table class="listing" aria-label="Prompts">
        <thead>
          <tr>
            {["Name", "Model", "Author", "Saved", "Latest"].map((heading) => (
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
  const { name, description, model, version, savedAt, author, state, placed, excerpt } = prompt;
  return (
    <tr>
      <th scope="row">
        <div class="listing-name">
          <a href={promptPath(name)} title={name}>
            {name}
          </a>
          {state && <span class={`badge ${STATES[state].tone}`}>{STATES[state].label}</span>}
        </div>
        {excerpt ? (
          <p class="muted" dir="auto">
            {excerpt[0]}
            <mark>{excerpt[1]}</mark>
            {excerpt[2]}
          </p>
        ) : (
          description && (
            <p class="muted" dir="auto">
              {description}
            </p>
          )
        )}
      </th>
      <td class="muted model">{model}</td>
      <td class="muted author" title={author}>
        {author}
      </td>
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

function Place({ name, place, latest }: { name: string; place: Placed; latest?: string }): JSX.Element {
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
