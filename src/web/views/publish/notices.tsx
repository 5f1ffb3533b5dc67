import type { JSX } from "preact";
import { listOf } from "../../../base/text.js";
import type { OpenProposal } from "../../../operations/publish/proposals.js";
import type { Sharing } from "../../../server/page/shapes.js";
import { Button } from "../../parts/button.js";
import { Notice } from "../../parts/states.js";
import { isPublishing, isUpdating, unpublishedIn } from "../../state/sharing.js";
import { useWorkspace } from "../../state/workspace.js";

export function PublishButton({ label = "Publish…" }: { label?: string }): JSX.Element | null {
  if (!useWorkspace().sharing?.mayPublish) return null;
  return <Button onClick={() => isPublishing.set(true)}>{label}</Button>;
}

export function UpdateButton({ onLeave }: { onLeave?: () => void }): JSX.Element | null {
  if (!useWorkspace().sharing?.mayPublish) return null;
  const open = (): void => {
    onLeave?.();
    isUpdating.set(true);
  };
  return <Button onClick={open}>Update now</Button>;
}

/** Above the tags, while they are not all as applications get them. */
export function Unpublished(): JSX.Element | null {
  const { sharing } = useWorkspace();
  if (unpublishedIn(sharing) === 0 || sharing?.conflicts.length) return null;
  return (
    <Notice tone="warn" title="Some changes are not published yet" action={<PublishButton />}>
      This view includes them, and applications do not get them.
    </Notice>
  );
}

export function Overtaken({
  sharing,
  onLeave,
}: {
  sharing: Sharing;
  onLeave?: () => void;
}): JSX.Element | null {
  if (sharing.contested.length === 0) return null;
  return (
    <Notice
      tone="warn"
      title={`A teammate published a change to ${listOf(sharing.contested)} before you`}
      action={<UpdateButton onLeave={onLeave} />}
    >
      The page shows theirs. Update before you publish.
    </Notice>
  );
}

export function AwaitsReview({ proposal }: { proposal: OpenProposal }): JSX.Element {
  const { subject, author, branch, base, url } = proposal;
  const open = url && (
    <a class="button" href={url} target="_blank" rel="noreferrer">
      Open the pull request
    </a>
  );
  return (
    <Notice
      tone="info"
      title={
        <>
          “<bdi>{subject}</bdi>” by {author} awaits review
        </>
      }
      action={open}
    >
      It is on the branch <code>{branch}</code>, and can go live once a reviewer has merged that into{" "}
      <code>{base}</code>.
    </Notice>
  );
}
