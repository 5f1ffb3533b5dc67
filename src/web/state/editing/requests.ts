import { useMemo } from "preact/hooks";
import { Fragments } from "../../../core/fragments/fragments.js";
import { fragmentPath } from "../../../core/fragments/names.js";
import type { FragmentDetail, FragmentListing } from "../../../operations/prompts/list-fragments.js";
import type { FragmentWritten } from "../../../operations/prompts/write-fragment.js";
import type { FragmentFiles } from "../../../server/page/editing.js";
import type { Saved, Saving } from "../api.js";
import { request } from "../http.js";
import { type Loaded, useLoad } from "../live.js";
import { withQuery } from "../router.js";

const promptAt = (reference: string): string => `/ui/api/prompts/${encodeURIComponent(reference)}`;
const fragmentAt = (name: string): string => `/api/v1/fragments/${encodeURIComponent(name)}`;

interface FragmentEdit extends Partial<Saving> {
  text: string;
  ifText: string | null;
  dryRun?: boolean;
}

export const editing = {
  textOf: async (name: string, id: string): Promise<string> =>
    (await request<{ text: string }>(`${promptAt(`${name}@${id}`)}/text`)).text,
  /** `id` is that of the line's newest version. */
  fixLine: (
    name: string,
    id: string,
    body: { base: string; text: string; message: string },
  ): Promise<Saved> =>
    request(`/api/v1/prompts/${encodeURIComponent(name)}`, {
      method: "PATCH",
      body,
      headers: { "If-Match": id },
    }),

  fragments: (): Promise<FragmentListing[]> => request("/api/v1/fragments"),
  fragment: (name: string): Promise<FragmentDetail> => request(fragmentAt(name)),
  writeFragment: (name: string, body: FragmentEdit): Promise<FragmentWritten & Saved> =>
    request(fragmentAt(name), { method: "PUT", body }),
  deleteFragment: (name: string, commitOnly: boolean): Promise<Saved> =>
    request(withQuery(fragmentAt(name), { commitOnly: String(commitOnly) }), { method: "DELETE" }),
};

/** The repo's fragments: as a list to offer, and as the parser takes them. */
export interface KnownFragments extends FragmentFiles {
  parsed: Fragments;
}

export function useFragments(): Loaded<KnownFragments> {
  const { data, failure } = useLoad("fragment files", () => request<FragmentFiles>("/ui/api/fragment-files"));
  const known = useMemo(() => data && { ...data, parsed: parsedFrom(data) }, [JSON.stringify(data)]);
  return { data: known, failure };
}

function parsedFrom({ dir, files }: FragmentFiles): Fragments {
  const unreadable = (name: string) => ({ file: fragmentPath(dir, name), message: `${name} cannot be read` });
  return new Fragments(dir, new Map(files.map(({ name, text }) => [name, text ?? unreadable(name)])));
}
