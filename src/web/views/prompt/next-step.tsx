import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { byText, listOf } from "../../../base/text.js";
import { describePlacement } from "../../../core/version/placement.js";
import type { Version } from "../../../core/version/version.js";
import type { Detail, Placed, Sharing, Unsaved } from "../../../server/page/shapes.js";
import { Button } from "../../parts/button.js";
import { STATES } from "../../parts/labels.js";
import { ForDeveloper, Notice } from "../../parts/states.js";
import { api } from "../../state/api.js";
import { useLoad } from "../../state/live.js";
import { type PromptTab, promptPath } from "../../state/router.js";
import { unsentIn } from "../../state/sharing.js";
import { useCanWrite, useWorkspace } from "../../state/workspace.js";
import { Assign } from "../deploy/assign.js";
import { crossesMajor } from "../deploy/consent.js";
import { likeliest } from "../deploy/moves.js";
import { AwaitsReview, PublishButton } from "../publish/notices.js";
import { UnsavedNotice } from "./unsaved.js";

interface Deploying {
  tag: string;
  version: string;
}

/** The first thing that stands between the prompt's newest text and applications, and the way past it. */
export function NextStep({ detail, tab }: { detail: Detail; tab: PromptTab }): JSX.Element {
  const { sharing, tags } = useWorkspace();
  const [deploying, setDeploying] = useState<Deploying>();
  const last = detail.versions.toSorted((a, b) => byText(b.createdAt, a.createdAt))[0];
  // A conflict has its notice above every view.
  const isOvertaken = sharing?.conflicts.some(({ subject }) => subject === detail.name);
  const main = likeliest(tags.map(({ name }) => name));
  const isDeployed = !last || !main || holds(under(detail.placed, main), last);
  const { unsaved } = detail;
  const file = unsaved && <UnsavedNotice unsaved={unsaved} latest={detail.versions[0]} />;
  const notice =
    (unsaved && isPressing(unsaved) && file) ||
    (sharing && (unpublishedMove(detail, sharing) ?? inReview(detail, last, sharing))) ||
    (tab === "history" && !isDeployed && (
      <NotLive detail={detail} version={last} main={main} onDeploy={setDeploying} />
    )) ||
    file;
  return (
    <>
      {!isOvertaken && notice}
      {deploying && <Assign detail={detail} {...deploying} onClose={() => setDeploying(undefined)} />}
    </>
  );
}

function isPressing({ state }: Unsaved): boolean {
  return state !== "saved" && STATES[state].tone !== "info";
}

function under(places: readonly Placed[], tag: string): Placed | null {
  return places.find((place) => place.tag === tag) ?? null;
}

function holds(place: Placed | null, { id }: Version): boolean {
  return place?.id === id || place?.candidate?.id === id;
}

function unpublishedMove({ placed, live }: Detail, { heldVersions }: Sharing): JSX.Element | undefined {
  const moves = [...new Set([...placed, ...live].map(({ tag }) => tag))].flatMap((tag) => {
    const [here, there] = [under(placed, tag), under(live, tag)];
    const waits = heldVersions.some((id) => id === here?.id || id === here?.candidate?.id);
    return waits || JSON.stringify(here) === JSON.stringify(there) ? [] : [{ tag, here, there }];
  });
  if (moves.length === 0) return undefined;
  const lines = moves.map(
    ({ tag, here, there }) =>
      `Under ${tag}, applications get ${describePlacement(there)}, and once you publish, ${describePlacement(here)}.`,
  );
  return (
    <Notice
      tone="warn"
      title={`The change to ${listOf(moves.map(({ tag }) => tag))} is not published yet`}
      action={<PublishButton />}
    >
      {lines.join(" ")}
    </Notice>
  );
}

function inReview({ name }: Detail, last: Version | undefined, sharing: Sharing): JSX.Element | undefined {
  if (last && sharing.heldFixes.includes(last.id)) {
    return (
      <Notice tone="warn" title={`${last.version} is not live yet`}>
        A review cannot let in a fix to an older line, so ask a developer to publish it.
        <ForDeveloper
          text={'`prompts push --unreviewed "REASON"` in this clone publishes all that is held back'}
        />
      </Notice>
    );
  }
  const isHeld = last && sharing.heldVersions.includes(last.id);
  const canSend = unsentIn(sharing).length > 0;
  const proposal = sharing.proposals.findLast(({ names }) => names.includes(name));
  if (proposal && !(isHeld && canSend)) return <AwaitsReview proposal={proposal} />;
  if (!isHeld) return undefined;
  return (
    <Notice
      tone="warn"
      title={`${last.version} is not live yet`}
      action={canSend && <PublishButton label="Send for review…" />}
    >
      It needs a review first{canSend ? "." : ", and a developer to get its text merged."}
    </Notice>
  );
}

interface NotLiveProps {
  detail: Detail;
  version: Version;
  /** The tag that most callers ask for. */
  main: string;
  onDeploy: (deploying: Deploying) => void;
}

function NotLive({ detail: { name, placed }, version, main, onDeploy }: NotLiveProps): JSX.Element | null {
  const canWrite = useCanWrite();
  const trail = useLoad(`${main} ${name}`, () => api.tagLog(main, name));
  if (!trail.data && !trail.failure) return null;
  // Someone took it away, so deploying it again is not the next step.
  const wasLive = trail.data?.some(
    ({ from }) => from?.id === version.id || from?.candidate?.id === version.id,
  );
  const serving = under(placed, main);
  // A prompt that is tried under staging goes there first.
  const staged = under(placed, "staging");
  const tag = staged && !holds(staged, version) ? staged.tag : main;
  const breaks = crossesMajor({ from: under(placed, tag), to: version });
  const isElsewhere = placed.some((place) => holds(place, version));
  const actions = (
    <div class="row">
      {serving && (
        <a
          class="button"
          href={promptPath(name, "compare", { from: breaks ? tag : main, to: version.version })}
        >
          {breaks ? "See what breaks" : "See what changes"}
        </a>
      )}
      {canWrite && !breaks && !wasLive && (
        <Button look="primary" onClick={() => onDeploy({ tag, version: version.version })}>
          Deploy to {tag}…
        </Button>
      )}
    </div>
  );
  return (
    <Notice
      tone="info"
      title={
        wasLive
          ? `${version.version} is no longer under ${main}`
          : `${version.version} is not live ${isElsewhere ? `under ${main} ` : ""}yet`
      }
      action={actions}
    >
      {serving ? `${main} has ${describePlacement(serving)}.` : `${main} has no version of ${name}.`}
      {breaks && !wasLive && " This version may break its callers, so deploy it once they are ready."}
    </Notice>
  );
}
