import { useEffect, useMemo, useState } from "preact/hooks";
import { toLineFeeds } from "../../../base/encoding.js";
import { Fragments, fileFor } from "../../../core/fragments/fragments.js";
import { includeTag } from "../../../core/fragments/names.js";
import { promptFrom } from "../../../core/parse/parse.js";
import type { Input } from "../../../core/prompt/types.js";
import type { FragmentUser } from "../../../operations/prompts/list-fragments.js";
import { editing, type KnownFragments } from "../../state/editing/requests.js";
import { asFaults, attempt, type Fault } from "../../state/faults.js";
import { type Loaded, useLoad } from "../../state/live.js";
import { useStored } from "../../state/stored.js";
import { useWorkspace } from "../../state/workspace.js";

/** The server works out the users' versions once typing has paused for this long. */
const PAUSE_MS = 400;

interface FragmentDraft {
  /** The file that it began with. Null for a new fragment. */
  base: string | null;
  text: string;
}

export interface FragmentDrafting extends FragmentDraft {
  /** The file as it is by now. */
  saved: string | null;
  /** The draft as a file, with the line ends that it had. */
  file: string;
  isChanged: boolean;
  faults: Fault[];
  inputs: Input[];
  /** What saving just this text does to its users. Empty while that is not known. */
  users: Loaded<FragmentUser[]>;
  /** Without a draft, goes back to what is saved. */
  hold(draft?: FragmentDraft): void;
}

/** What an include of this file stands for. */
export function textIn(file: string | null): string {
  return toLineFeeds(file ?? "").replace(/\n$/, "");
}

export function useFragmentDraft(name: string, known: KnownFragments): FragmentDrafting {
  const saved = known.files.find((one) => one.name === name)?.text ?? null;
  const [held, hold] = useStored<FragmentDraft>(`fragment:${name}`);
  const isChanged = held !== undefined && held.text !== textIn(held.base) && held.text !== textIn(saved);
  const { base, text } = isChanged ? held : { base: saved, text: textIn(saved) };
  const file = saved?.includes("\r\n") ? fileFor(text).replaceAll("\n", "\r\n") : fileFor(text);
  const { faults, inputs } = useMemo(() => check(name, text, known.parsed), [text, known]);

  const commitOnly = !useWorkspace().releases;
  const edit = isChanged ? file : "";
  const paused = usePaused(edit);
  const loaded = useLoad(paused, async () => {
    if (paused)
      return (await editing.writeFragment(name, { text: paused, ifText: saved, commitOnly, dryRun: true }))
        .users;
    return saved === null ? [] : (await editing.fragment(name)).users;
  });
  return { base, text, saved, file, isChanged, faults, inputs, users: paused === edit ? loaded : {}, hold };
}

function usePaused(text: string): string {
  const [paused, setPaused] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setPaused(text), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text]);
  return paused;
}

/** Reads it as the whole of a prompt. A user may close what it leaves open, so only the server can refuse it. */
function check(name: string, text: string, { dir, files }: Fragments): { faults: Fault[]; inputs: Input[] } {
  const fragments = new Fragments(dir, new Map([...files, [name, fileFor(text)]]));
  const { result, faults } = attempt(() => promptFrom({ prompt: includeTag(name) }, "", fragments));
  const own = [...faults, ...asFaults(result?.warnings ?? [], "warning")];
  return {
    faults: own.filter(({ file }) => file === fragments.pathOf(name)),
    inputs: result?.prompt.inputs ?? [],
  };
}
