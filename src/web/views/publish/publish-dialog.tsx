import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Published } from "../../../operations/publish/publish.js";
import type { Sharing } from "../../../server/page/shapes.js";
import { type Closable, Dialog } from "../../parts/dialog.js";
import { Checkbox } from "../../parts/fields.js";
import { usePaged } from "../../parts/paged.js";
import { Panel } from "../../parts/panel.js";
import { ForDeveloper, Notice } from "../../parts/states.js";
import { Failure } from "../../state/http.js";
import { remote, unsentIn } from "../../state/sharing.js";
import { AwaitsReview, Overtaken } from "./notices.js";

export function PublishDialog({ sharing, onClose }: Closable & { sharing: Sharing }): JSX.Element {
  // The list must not change under the hand that confirms it, so it follows the repo only after a refusal.
  const [first, setFirst] = useState<Sharing | undefined>(sharing);
  const shown = first ?? sharing;
  const { ready, held, branch, proposals, mayPublish, digest } = shown;
  const edits = unsentIn(shown);
  const [withEdits, setWithEdits] = useState(true);
  const sendsEdits = withEdits && edits.length > 0;

  const run = async (): Promise<string> => {
    try {
      return publishedText(await remote.publish(digest, withEdits), ready);
    } catch (error) {
      setFirst(undefined);
      throw error;
    }
  };
  const label = ready.length > 0 ? "Publish" : branch?.needsReview ? "Send for review" : "Send";
  const disabled = sharing.conflicts.length > 0 || (ready.length === 0 && !sendsEdits);
  const hasWork = mayPublish && ready.length + edits.length > 0;
  return (
    <Dialog
      medium
      title={hasWork && label === "Send for review" ? label : "Publish"}
      confirm={hasWork ? { label, disabled, run } : undefined}
      onClose={onClose}
    >
      <Overtaken sharing={sharing} onLeave={onClose} />
      <Changes title="Applications get these once they are published" lines={ready} />
      <Changes title="These wait for a review" lines={held} />
      {edits.length > 0 && (
        <Changes title="Edits that your teammates do not have" lines={edits}>
          <Checkbox checked={withEdits} onChange={setWithEdits}>
            {branch?.needsReview ? "Send these edits for review" : "Send these edits too"}
          </Checkbox>
        </Changes>
      )}
      {branch && !branch.edits && (
        <Notice tone="info" title="The edited files stay here">
          {branch.name} also has a developer's work that is not pushed, and the files go out with that.
        </Notice>
      )}
      {proposals.map((proposal) => (
        <AwaitsReview key={proposal.branch} proposal={proposal} />
      ))}
      {!mayPublish && ready.length > 0 && (
        <Notice tone="info" title="Publishing is left to whoever runs this server">
          <ForDeveloper text="`prompts push` in its clone publishes, and `prompts serve --push` always does" />
        </Notice>
      )}
    </Dialog>
  );
}

function Changes(props: {
  title: string;
  lines: readonly string[];
  children?: JSX.Element;
}): JSX.Element | null {
  const [shown, more] = usePaged(props.lines, 12);
  if (shown.length === 0) return null;
  return (
    <Panel title={props.title}>
      <ul class="card lines">
        {shown.map((line, at) => (
          <li key={at} dir="auto">
            {line}
          </li>
        ))}
      </ul>
      {more}
      {props.children}
    </Panel>
  );
}

/** What did not go out keeps the dialog open. Recorded evals go out too, and are no change to applications. */
function publishedText({ pushed, review, problems }: Published, ready: readonly string[]): string {
  const done = [
    ...(ready.length > 0 && pushed.length > 0
      ? [problems.length > 0 ? "Some of it is published" : "Published"]
      : []),
    ...(review ? ["Sent for review"] : []),
  ];
  if (problems.length === 0) return done.join(". ") || "Sent to your teammates";
  const lines = [...done, ...problems.map(({ message }) => message)];
  throw new Failure(lines.join("\n"), problems.flatMap(({ hint }) => hint ?? []).join("\n"));
}
