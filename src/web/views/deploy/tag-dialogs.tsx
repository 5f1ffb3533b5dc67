import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { count, listOf } from "../../../base/text.js";
import { whatBreaks } from "../../../core/diff/consequences.js";
import type { GateRefusal } from "../../../core/results/gate.js";
import { describePlacement, type TagMove } from "../../../core/version/placement.js";
import { checkTagName } from "../../../core/version/tag-name.js";
import type { TagListing } from "../../../operations/tags/history.js";
import { type Closable, Dialog } from "../../parts/dialog.js";
import { Breaks } from "../../parts/difference.js";
import { TextField } from "../../parts/fields.js";
import { Shift } from "../../parts/labels.js";
import { usePaged } from "../../parts/paged.js";
import { Notice } from "../../parts/states.js";
import { api } from "../../state/api.js";
import { attempt } from "../../state/faults.js";
import { Failure } from "../../state/http.js";
import { go, tagPath } from "../../state/router.js";
import { unpublishedIn } from "../../state/sharing.js";
import { useWorkspace } from "../../state/workspace.js";
import { GateNotice } from "./gate.js";
import { useTarget } from "./moves.js";
import { useMove } from "./use-move.js";

type TagProps = Closable & { tag: TagListing };

function useTagName(initial = ""): { name: string; disabled: boolean; field: JSX.Element } {
  const [name, setName] = useState(initial);
  const faults = name === "" ? [] : attempt(() => checkTagName(name)).faults;
  const field = (
    <TextField mono label="Name" initial={initial} placeholder="canary" faults={faults} onInput={setName} />
  );
  return { name, disabled: name === "" || name === initial || faults.length > 0, field };
}

export function AddTag({ onClose }: Closable): JSX.Element {
  const { name, disabled, field } = useTagName();
  const run = async (): Promise<string> => {
    await api.createTag(name);
    return `Added the tag ${name}`;
  };
  return (
    <Dialog title="Add a tag" confirm={{ label: "Add", disabled, run }} onClose={onClose}>
      {field}
    </Dialog>
  );
}

export function RenameTag({ tag, onClose }: TagProps): JSX.Element {
  const { name, disabled, field } = useTagName(tag.name);
  const [refused, setRefused] = useState<{ name: string; gate?: GateRefusal[]; reason?: string }>();
  const { gate, reason } = (refused?.name === name && refused) || {};
  const run = async (): Promise<string> => {
    await api.renameTag(tag.name, name, reason?.trim() || undefined).catch((error) => {
      if (!gate) setRefused({ name, gate: Failure.from(error).gate });
      throw error;
    });
    go(tagPath(name), { replace: true });
    return `Renamed ${tag.name} to ${name}`;
  };
  return (
    <Dialog title={`Rename ${tag.name}`} confirm={{ label: "Rename", disabled, run }} onClose={onClose}>
      {field}
      <p class="muted">It keeps its prompts and its audit trail. Callers must ask for the new name.</p>
      {gate && (
        <GateNotice
          refusals={gate}
          onRan={() => setRefused(undefined)}
          onSkip={(reason) => setRefused({ name, gate, reason })}
        />
      )}
      {tag.protected && (
        <Notice tone="warn" title="Protection goes by name">
          Change <code>protectedTags</code> in <code>prompts.config.yaml</code> as well.
        </Notice>
      )}
    </Dialog>
  );
}

export function DeleteTag({ tag, onClose }: TagProps): JSX.Element {
  const { name, prompts } = tag;
  const [typed, setTyped] = useState("");
  const verb = unpublishedIn(useWorkspace().sharing) > 0 ? "holds" : "serves";
  const run = async (): Promise<string> => {
    await api.deleteTag(name);
    go("/tags", { replace: true });
    return `Deleted the tag ${name}`;
  };
  return (
    <Dialog
      title={`Delete ${name}`}
      confirm={{ label: "Delete the tag", danger: true, disabled: tag.protected && typed !== name, run }}
      onClose={onClose}
    >
      {prompts.length > 0 && (
        <Notice tone="warn" title={`It ${verb} ${count(prompts.length, "prompt")}`}>
          Callers that ask for {name} will get an error:{" "}
          {listOf(prompts.map((prompt) => `${prompt.name} ${describePlacement(prompt)}`))}.
        </Notice>
      )}
      <p>No prompt or version is deleted with it.</p>
      {tag.protected && (
        <TextField mono label={`${name} is protected. Type its name to delete it`} onInput={setTyped} />
      )}
    </Dialog>
  );
}

export function PromoteAll({ tag: { name }, onClose }: TagProps): JSX.Element {
  const [target, picker] = useTarget(name);
  const { blocked, show, run, ...plan } = useMove(target, "", (moving) =>
    api.promote(name, target, [], moving),
  );
  const moves = plan.moves.filter(({ moved }) => moved).sort((a, b) => b.breaking.length - a.breaking.length);
  const [shown, more] = usePaged(moves);
  return (
    <Dialog
      wide
      title={`Promote all of ${name}`}
      confirm={{
        label: `Promote ${count(moves.length, "prompt")}`,
        disabled: blocked || moves.length === 0,
        run,
      }}
      onClose={onClose}
    >
      {picker}
      {show(() =>
        moves.length > 0 ? (
          <>
            <Moves moves={shown} />
            {more}
          </>
        ) : (
          <Notice tone="info" title={`${target} has all of these versions already`} />
        ),
      )}
    </Dialog>
  );
}

function Moves({ moves }: { moves: readonly TagMove[] }): JSX.Element {
  return (
    <ul class="card lines trail">
      {moves.map(({ name, from, to, breaking }) => (
        <li key={name}>
          <strong>{name}</strong>
          <span class="end">
            <Shift from={from} to={to} />
          </span>
          {breaking.length > 0 && <Breaks lines={whatBreaks(breaking)} />}
        </li>
      ))}
    </ul>
  );
}
