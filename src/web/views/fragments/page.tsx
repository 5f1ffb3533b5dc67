import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { count, listOf } from "../../../base/text.js";
import { fragmentNameFault } from "../../../core/fragments/names.js";
import type { FragmentListing } from "../../../operations/prompts/list-fragments.js";
import { Button } from "../../parts/button.js";
import { Faults, TextField } from "../../parts/fields.js";
import { Table } from "../../parts/panel.js";
import { Await, Empty } from "../../parts/states.js";
import { editing, type KnownFragments, useFragments } from "../../state/editing/requests.js";
import type { Fault } from "../../state/faults.js";
import { useLoad } from "../../state/live.js";
import { fragmentPath, go, useTitle } from "../../state/router.js";
import { useCanWrite } from "../../state/workspace.js";
import { FragmentEditor } from "./editor.js";

const MOST_NAMED = 3;

export function FragmentsPage({ name }: { name: string | undefined }): JSX.Element {
  useTitle(name ?? "Fragments");
  const view = (known: KnownFragments): JSX.Element => {
    if (name === undefined) return <Overview known={known} />;
    const isUnreadable = known.files.some((file) => file.name === name && file.text === null);
    if (isUnreadable) return <Empty icon="warning" title={`The file of ${name} cannot be read as text`} />;
    return <FragmentEditor key={name} name={name} known={known} />;
  };
  return <Await loaded={useFragments()}>{view}</Await>;
}

function Overview({ known: { files } }: { known: KnownFragments }): JSX.Element {
  // The users take longer to find than the texts.
  const { data: listings } = useLoad("fragments", async () => (files.length > 0 ? editing.fragments() : []));
  const canWrite = useCanWrite();
  const rows = files.map(({ name, text }) => [
    <a href={fragmentPath(name)}>{name}</a>,
    <span class="clamp muted" dir="auto">
      {text ?? "This file cannot be read"}
    </span>,
    usersOf(listings?.find((one) => one.name === name)),
  ]);
  return (
    <>
      <div class="page-head">
        <h1>Fragments</h1>
      </div>
      <div class="stack loose">
        {rows.length > 0 ? (
          <Table label="Fragments" columns={["Name", "Text", "Used by"]} rows={rows} />
        ) : (
          <Empty icon="file" title="No fragments here">
            <p>
              A fragment is a text that several prompts share, such as a tone of voice. One edit changes them
              all.
            </p>
          </Empty>
        )}
        {canWrite && <NewFragment />}
      </div>
    </>
  );
}

function usersOf(listing: FragmentListing | undefined): string {
  if (!listing) return "…";
  const names = listing.users.map(({ name }) => name);
  return names.length > MOST_NAMED
    ? count(names.length, "prompt")
    : names.length > 0
      ? listOf(names)
      : "No prompt";
}

function NewFragment(): JSX.Element {
  const [name, setName] = useState("");
  const fault = name && fragmentNameFault(name);
  const faults: Fault[] = fault
    ? [{ level: "error", message: `this cannot be a fragment's name: ${fault}` }]
    : [];
  const submit = (event: Event): void => {
    event.preventDefault();
    go(fragmentPath(name));
  };
  return (
    <form class="stack tight" onSubmit={submit}>
      <div class="row new-fragment">
        <TextField
          mono
          label="New fragment"
          placeholder="A name, such as shared/tone"
          onInput={(text) => setName(text.trim().normalize())}
        />
        <Button icon="plus" disabled={name === "" || faults.length > 0}>
          Write it
        </Button>
      </div>
      <Faults faults={faults} />
    </form>
  );
}
