import type { JSX } from "preact";
import type { Prompt } from "../../../core/prompt/types.js";
import type { Detail } from "../../../server/page/shapes.js";
import { Select, TextField } from "../../parts/fields.js";
import { api } from "../../state/api.js";
import { isLoading, useLoad } from "../../state/live.js";
import { useStored } from "../../state/stored.js";

/** What the draft is run beside. */
export interface Beside {
  version?: { label: string; id: string; prompt: Prompt };
  model?: string;
  /** The choice is not known yet, or cannot be run yet. */
  isPending: boolean;
  select: JSX.Element;
  modelField: JSX.Element | false;
}

/** No tag has a space in its name. */
const [NOTHING, OTHER_MODEL] = ["no other", "another model"];

export function useBeside(name: string, isNew: boolean): Beside {
  const detail = useLoad(`${isNew} ${name}`, async () => (isNew ? null : api.detail(name)));
  const [stored, store] = useStored<{ choice?: string; model?: string }>(`beside:${isNew ? "" : name}`);
  const versions = detail.data ? versionsIn(detail.data) : [];
  const offered = [NOTHING, OTHER_MODEL, ...versions.map(({ choice }) => choice)];
  const choice = [stored?.choice, "production"].find((one) => offered.includes(one ?? "")) ?? NOTHING;
  const picked = versions.find((one) => one.choice === choice);
  const { data: prompt } = useLoad(picked?.id ?? "", async () => picked && api.prompt(name, picked.id));
  const model = choice === OTHER_MODEL ? (stored?.model ?? "").trim() : undefined;
  return {
    version: picked && prompt && { ...picked, prompt },
    model,
    isPending: isLoading(detail) || model === "" || (!!picked && !prompt),
    select: (
      <Select hideLabel label="Run beside" value={choice} onChange={(to) => store({ ...stored, choice: to })}>
        <option value={NOTHING}>The draft alone</option>
        {versions.map((one) => (
          <option key={one.choice} value={one.choice}>
            Beside {one.label}
          </option>
        ))}
        <option value={OTHER_MODEL}>Beside another model</option>
      </Select>
    ),
    modelField: choice === OTHER_MODEL && (
      <TextField
        mono
        label="Other model"
        initial={stored?.model}
        placeholder="provider/model"
        onInput={(typed) => store({ ...stored, model: typed })}
      />
    ),
  };
}

function versionsIn({ placed, versions: [latest] }: Detail): { choice: string; label: string; id: string }[] {
  return [...placed, ...(latest ? [{ ...latest, tag: "latest" }] : [])].map(({ tag, version, id }) => ({
    choice: tag,
    label: `${tag} ${version}`,
    id,
  }));
}
