import type { JSX } from "preact";
import type { Detail } from "../../server/page/shapes.js";
import { Button } from "../parts/button.js";
import { Difference, type Side } from "../parts/difference.js";
import { Select } from "../parts/fields.js";
import { Await, Empty } from "../parts/states.js";
import { VersionOptions } from "../parts/versions.js";
import { api } from "../state/api.js";
import { Failure } from "../state/http.js";
import { useLoad } from "../state/live.js";
import { go, promptPath, useQuery, WORKING } from "../state/router.js";

export function Compare({ detail }: { detail: Detail }): JSX.Element {
  const { name, versions, unsaved } = detail;
  const query = useQuery();
  const {
    from = versions[1]?.version ?? "latest",
    to = versions[1] || !unsaved?.prompt ? "latest" : WORKING,
  } = query;
  const show = (sides: { from: string; to: string }): void => go(promptPath(name, "compare", sides));
  // The sides are looked up in `detail`, so a newer one of those is a reason to load them again.
  const key = JSON.stringify([from, to, versions[0]?.id, detail.placed, unsaved?.text]);
  const loaded = useLoad(key, () => Promise.all([sideOf(detail, from), sideOf(detail, to)]));
  if (from === to && query.from === undefined && versions.length === 1) {
    return (
      <Empty icon="compare" title="Nothing to compare yet">
        <p>Once {name} has a second version, this shows what changed and whether callers break.</p>
      </Empty>
    );
  }
  return (
    <div class="stack">
      <h2 class="unseen">Comparison</h2>
      <div class="pickers">
        <Picker label="From" detail={detail} value={from} onChange={(value) => show({ from: value, to })} />
        <Button icon="swap" label="Swap the sides" onClick={() => show({ from: to, to: from })} />
        <Picker label="To" detail={detail} value={to} onChange={(value) => show({ from, to: value })} />
      </div>
      <Await loaded={loaded}>{([before, after]) => <Difference from={before} to={after} />}</Await>
    </div>
  );
}

async function sideOf({ name, versions, placed, unsaved }: Detail, word: string): Promise<Side> {
  if (word === WORKING && unsaved?.prompt) return { label: "The file, not saved", prompt: unsaved.prompt };
  const named = word === "latest" || word === WORKING ? versions[0] : placed.find(({ tag }) => tag === word);
  const found = named ?? versions.find(({ version }) => version === word);
  if (!found) throw new Failure(`${name} has no version or tag ${word}`, "pick another one above", 404);
  const label = named && word !== WORKING ? `${word} · ${found.version}` : found.version;
  return { label, prompt: await api.comparable(name, found.id) };
}

interface PickerProps {
  label: string;
  detail: Detail;
  value: string;
  onChange: (value: string) => void;
}

function Picker({ detail: { versions, placed, unsaved }, value, ...select }: PickerProps): JSX.Element {
  return (
    <Select {...select} value={value === WORKING && !unsaved?.prompt ? "latest" : value}>
      {unsaved?.prompt && <option value={WORKING}>The file, not saved</option>}
      <optgroup label="Tags">
        {[{ tag: "latest", version: versions[0]?.version }, ...placed].map(({ tag, version }) => (
          <option key={tag} value={tag}>
            {tag} · {version}
          </option>
        ))}
      </optgroup>
      <optgroup label="Versions">
        <VersionOptions versions={versions} />
      </optgroup>
    </Select>
  );
}
