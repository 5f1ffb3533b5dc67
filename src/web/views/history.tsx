import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { count } from "../../base/text.js";
import { describePassRate } from "../../core/results/pass-rate.js";
import type { Version } from "../../core/version/version.js";
import type { PassRate } from "../../operations/results/list.js";
import type { Detail } from "../../server/page/shapes.js";
import { Button } from "../parts/button.js";
import { type Closable, Dialog } from "../parts/dialog.js";
import { Icon } from "../parts/icon.js";
import { BumpBadge, subjectOf, TagBadges } from "../parts/labels.js";
import { usePaged } from "../parts/paged.js";
import { PromptView } from "../parts/prompt-view.js";
import { savedText, useSaving } from "../parts/saving.js";
import { Empty } from "../parts/states.js";
import { Time } from "../parts/time.js";
import { VersionDifference, WithPrompt } from "../parts/versions.js";
import { api } from "../state/api.js";
import { go, promptPath, useQuery } from "../state/router.js";
import { useCanWrite } from "../state/workspace.js";

export function History({ detail }: { detail: Detail }): JSX.Element {
  const { name, versions } = detail;
  const wanted = useQuery().version;
  const selected = wanted === undefined ? versions[0] : versions.find(({ version }) => version === wanted);
  return (
    <div class="split">
      <Timeline detail={detail} selected={selected} />
      {selected ? (
        <Selected detail={detail} version={selected} />
      ) : (
        <Empty icon="history" title={`${name} has no version ${wanted}`}>
          <a href={promptPath(name)}>See the latest</a>
        </Empty>
      )}
    </div>
  );
}

function Timeline({ detail, selected }: { detail: Detail; selected: Version | undefined }): JSX.Element {
  const { name, versions, placed, passRates } = detail;
  const [shown, more] = usePaged(versions, (selected ? versions.indexOf(selected) : 0) + 50);
  const side = useRef<HTMLElement>(null);
  // An address may name a version far down. Only the timeline scrolls to it, and the page stays at its top.
  useLayoutEffect(() => {
    const stop = side.current?.querySelector("[aria-current]");
    if (!side.current || !stop) return;
    const below =
      stop.getBoundingClientRect().bottom -
      Math.min(side.current.getBoundingClientRect().bottom, innerHeight);
    side.current.scrollTop = Math.max(0, below);
  }, []);
  return (
    <nav ref={side} class="side" aria-label="Versions">
      <p class="caption">{count(versions.length, "version")}</p>
      <ol class="timeline">
        {shown.map((one) => (
          <li key={one.id}>
            <a
              class="stop"
              href={promptPath(name, "history", { version: one.version })}
              aria-current={one === selected ? "true" : undefined}
            >
              <span class="row">
                <strong class="number">{one.version}</strong>
                {one !== versions.at(-1) && <BumpBadge bump={one.bump} />}
              </span>
              <span class="clamp">{subjectOf(one.message)}</span>
              <small class="muted">
                {one.author.name} · <Time at={one.createdAt} />
              </small>
              <Evals rate={passRates[one.id]} />
              <span class="row tight">
                <TagBadges version={one} placed={placed} />
              </span>
            </a>
          </li>
        ))}
      </ol>
      {more}
    </nav>
  );
}

function Evals({ rate }: { rate: PassRate | undefined }): JSX.Element | null {
  if (!rate) return null;
  return (
    <small class="muted" title={rate.model}>
      Evals: {describePassRate(rate)}
    </small>
  );
}

function Selected({ detail, version }: { detail: Detail; version: Version }): JSX.Element {
  const { name, versions } = detail;
  const [latest, previous] = [versions[0], versions[versions.indexOf(version) + 1]];
  const [restoring, setRestoring] = useState(false);
  const canWrite = useCanWrite();
  const body = version.message.split("\n").slice(1).join("\n").trim();
  return (
    <article class="stack loose">
      <div class="section-head">
        <div>
          <h2>{subjectOf(version.message)}</h2>
          <p class="muted">
            Version {version.version}, saved by{" "}
            <span title={version.author.email}>{version.author.name}</span> <Time at={version.createdAt} />
          </p>
          {body && <p class="prose">{body}</p>}
        </div>
        <div class="row">
          {previous && (
            <a
              class="button"
              href={promptPath(name, "compare", { from: previous.version, to: version.version })}
            >
              <Icon name="compare" />
              Changes
            </a>
          )}
          {canWrite && version !== latest && (
            <a class="button" href={promptPath(name, "edit", { from: version.version })}>
              <Icon name="edit" />
              Edit from here
            </a>
          )}
          {canWrite && version.digest !== latest?.digest && (
            <Button icon="undo" onClick={() => setRestoring(true)}>
              Restore
            </Button>
          )}
        </div>
      </div>
      <WithPrompt name={name} version={version}>
        {(prompt) => <PromptView prompt={prompt} />}
      </WithPrompt>
      {restoring && latest && (
        <Restore version={version} latest={latest} onClose={() => setRestoring(false)} />
      )}
    </article>
  );
}

function Restore({
  version,
  latest,
  onClose,
}: Closable & { version: Version; latest: Version }): JSX.Element {
  const { name } = version;
  const { saving, field } = useSaving(`Restore ${name} ${version.version}`);
  const run = async (): Promise<string> => {
    const result = await api.restore(name, version.id, saving);
    go(promptPath(name));
    return savedText(name, result);
  };
  return (
    <Dialog
      wide
      title={`Restore ${version.version}`}
      confirm={{ label: "Restore", disabled: !saving.message, run }}
      onClose={onClose}
    >
      <p class="muted">Its content is saved again as a new version. The history stays, and no tag moves.</p>
      {field}
      <VersionDifference name={name} from={latest} to={version} />
    </Dialog>
  );
}
