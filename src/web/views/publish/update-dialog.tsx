import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { listOf } from "../../../base/text.js";
import type { Updated } from "../../../operations/publish/update.js";
import type { Sharing } from "../../../server/page/shapes.js";
import { type Closable, Dialog } from "../../parts/dialog.js";
import { Table } from "../../parts/panel.js";
import { Await, FailureNotice, ForDeveloper, Notice } from "../../parts/states.js";
import { toast } from "../../parts/toast.js";
import { useKeepAsDraft } from "../../state/editing/stored-draft.js";
import { Failure } from "../../state/http.js";
import { type Loaded, reload } from "../../state/live.js";
import { remote } from "../../state/sharing.js";

/** Updates as it opens, and stays only if there is something to decide or to tell. */
export function UpdateDialog({ sharing, onClose }: Closable & { sharing: Sharing }): JSX.Element {
  const [{ data, failure }, setOutcome] = useState<Loaded<Updated>>({});
  const keep = useKeepAsDraft();
  useEffect(() => {
    const show = (updated: Updated): void => {
      setOutcome({ data: updated });
      if (updated.contested.length === 0 && !updated.stuck) toast("You have your teammates' latest changes");
    };
    remote
      .update(false)
      .then(show, (error) => setOutcome({ failure: Failure.from(error) }))
      .finally(reload);
  }, []);

  const giveWay = async (): Promise<string> => {
    const { setAside, stuck } = await remote.update(true);
    for (const { name, base, text } of setAside) keep(name, base, text);
    if (stuck) throw new Failure(`your files are as they were: ${stuck.message}`, stuck.hint);
    const names = listOf(setAside.map(({ name }) => name));
    return names ? `Updated. Your edit of ${names} is kept as a draft` : "Updated";
  };
  const isContested = !!data && data.contested.length > 0;
  return (
    <Dialog
      medium
      title="Update"
      isLocal
      confirm={isContested ? { label: "Take theirs", run: giveWay } : undefined}
      isDone={!!data && !isContested && !data.stuck}
      onClose={onClose}
    >
      {failure ? (
        <FailureNotice failure={failure} />
      ) : (
        <Await loaded={{ data }}>
          {({ contested, stuck }) =>
            stuck ? (
              <Notice
                tone="warn"
                title="The versions and tags are up to date, but your files are as they were"
              >
                <ForDeveloper text={[stuck.message, stuck.hint].filter(Boolean).join("\n")} />
              </Notice>
            ) : (
              isContested && <Contest subjects={contested} conflicts={sharing.conflicts} />
            )
          }
        </Await>
      )}
    </Dialog>
  );
}

function Contest({ subjects, conflicts }: Pick<Sharing, "conflicts"> & { subjects: string[] }): JSX.Element {
  const rows = conflicts.map(({ subject, ours, theirs }) => [subject, ours, theirs]);
  return (
    <>
      <Notice tone="warn" title={`You and a teammate both changed ${listOf(subjects)}`}>
        Theirs came first, so yours must give way. Your text of a prompt is kept, and you can save it again on
        top of theirs. A deploy has to be made again.
      </Notice>
      {rows.length > 0 && <Table label="Conflicts" columns={["What", "Yours", "Theirs"]} rows={rows} />}
    </>
  );
}
