import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { count } from "../../../base/text.js";
import type { Sharing } from "../../../server/page/shapes.js";
import { Button } from "../../parts/button.js";
import { Icon } from "../../parts/icon.js";
import { Time } from "../../parts/time.js";
import { useCell } from "../../state/cell.js";
import { reload } from "../../state/live.js";
import { isPublishing, isUpdating, remote, unpublishedIn, unsentIn } from "../../state/sharing.js";
import { PublishDialog } from "./publish-dialog.js";
import { UpdateDialog } from "./update-dialog.js";

const FETCH_EVERY_MS = 60_000;

/** In the header: when teammates' changes were last looked for, and what they lack of ours. */
export function SharingControls({ sharing }: { sharing: Sharing }): JSX.Element {
  const { fetchedAt, mayPublish, branch } = sharing;
  const isReachable = useFetching(sharing);
  const [publishing, updating] = [useCell(isPublishing), useCell(isUpdating)];
  const backlog = backlogLabel(sharing);
  return (
    <>
      <small class="muted checked">
        {!isReachable && "Offline. "}
        {branch?.isBehind && isReachable ? "Teammates have changes. " : ""}
        {fetchedAt ? "Checked " : "Not checked yet"}
        {fetchedAt && <Time at={fetchedAt} />}
      </small>
      {mayPublish && (
        <Button look="quiet" icon="down" onClick={() => isUpdating.set(true)}>
          Update
        </Button>
      )}
      {backlog && (
        <button type="button" class="badge warn" onClick={() => isPublishing.set(true)}>
          <Icon name="up" />
          {backlog}
        </button>
      )}
      {publishing && <PublishDialog sharing={sharing} onClose={() => isPublishing.set(false)} />}
      {updating && <UpdateDialog sharing={sharing} onClose={() => isUpdating.set(false)} />}
    </>
  );
}

function backlogLabel(sharing: Sharing): string | undefined {
  const { ready, held, proposals } = sharing;
  const unsent = unsentIn(sharing).length;
  if (ready.length > 0) return `${count(ready.length, "change")} not published`;
  if (unsent > 0) return `${count(unsent, "edit")} not sent`;
  if (proposals.length > 0) return `${count(proposals.length, "edit")} in review`;
  return held.length > 0 ? `${count(unpublishedIn(sharing), "change")} not published` : undefined;
}

/** Fetches while the tab is in view, so that a teammate's deploy shows by itself. False after a failure. */
function useFetching({ fetchedAt, mayPublish }: Sharing): boolean {
  const [failedAt, setFailedAt] = useState(0);
  const succeededAt = fetchedAt ? Date.parse(fetchedAt) : 0;
  const triedAt = Math.max(failedAt, succeededAt);
  useEffect(() => {
    let askedAt = triedAt;
    const fetchIfDue = async (): Promise<void> => {
      if (!mayPublish || document.hidden || Date.now() - askedAt < FETCH_EVERY_MS) return;
      askedAt = Date.now();
      const { isReachable } = await remote.fetch().catch(() => ({ isReachable: false }));
      setFailedAt(isReachable ? 0 : Date.now());
      reload();
    };
    fetchIfDue();
    const timer = setInterval(fetchIfDue, 1000);
    return () => clearInterval(timer);
  }, [triedAt, mayPublish]);
  return failedAt <= succeededAt;
}
