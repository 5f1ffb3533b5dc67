import { z } from "zod";
import { NotFoundError } from "../../base/errors.js";
import { schemasFor } from "../../operations/options/schemas.js";
import { SAVE_OPTIONS, WRITE_OPTIONS } from "../../operations/options/table.js";
import { type FragmentListing, getFragment, listFragments } from "../../operations/prompts/list-fragments.js";
import { type FragmentWritten, writeFragment } from "../../operations/prompts/write-fragment.js";
import { noteIfUnpublished } from "../../operations/tags/publishing.js";
import type { Remark, Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import { type Route, reading, writing } from "../http/route.js";
import * as shapes from "./shapes.js";

const user = shapes.named(
  "FragmentUser",
  shapes.diff.pick({ name: true, bump: true, changes: true }).extend({
    version: z.string().nullable().describe("Its newest version, before any write."),
    next: z.string().nullable().describe("The version that it gets, if its text changes."),
  }),
);

const listing = shapes.named(
  "FragmentListing",
  z.object({
    name: z.string(),
    path: z.string(),
    state: z.enum(["committed", "new", "modified", "removed"]).describe("Beside the last commit."),
    users: z.array(user).describe("The prompts that include it, directly or not."),
    problems: z.array(shapes.problem),
  }) satisfies z.ZodType<FragmentListing>,
);

const fragment = shapes.named("Fragment", listing.extend({ text: z.string().nullable() }));

const written = shapes.named(
  "FragmentWritten",
  shapes.written.omit({ latest: true }).extend({ users: z.array(user) }),
);

const { message, dryRun } = schemasFor(WRITE_OPTIONS);

/** The answers depend on the working files, which the server's cache does not follow. */
const READ = { method: "GET", personal: true } as const;

export const FRAGMENTS: readonly Route[] = [
  reading(
    {
      ...READ,
      path: "/fragments",
      summary: "List the fragments, each with its users",
      answer: z.array(listing),
    },
    async (store) => listFragments(checkoutOf(store)),
  ),
  reading(
    { ...READ, path: "/fragments/{name}", summary: "Get a fragment's text and users", answer: fragment },
    async (store, { params }) => getFragment(checkoutOf(store), params.name),
  ),
  writing(
    {
      method: "PUT",
      path: "/fragments/{name}",
      summary: "Create or change a fragment, and save all its users",
      body: z.strictObject({
        text: z.string().describe("The file's whole text."),
        ifText: z
          .string()
          .nullable()
          .optional()
          .describe("Refuses the edit unless the file still has this text; null, unless there is none."),
        message,
        ...schemasFor(SAVE_OPTIONS),
        dryRun,
        commitOnly: z
          .boolean()
          .optional()
          .describe("Off the release branch, commits without making versions."),
      }),
      answer: written,
      edits: true,
    },
    async (repo, { params, body: { text, ...options }, writer, ...call }) =>
      present(repo, await writeFragment(repo, params.name, text, { ...options, ...writer }), {
        ...call,
        ...options,
      }),
  ),
  writing(
    {
      method: "DELETE",
      path: "/fragments/{name}",
      summary: "Delete a fragment that no prompt uses",
      query: z.strictObject({ message, commitOnly: z.stringbool().optional() }),
      answer: written,
      edits: true,
    },
    async (repo, { params, query, writer, ...call }) =>
      present(repo, await writeFragment(repo, params.name, undefined, { ...query, ...writer }), call),
  ),
];

function checkoutOf({ repo }: Store): Repo {
  if (repo.git.location.root !== undefined) return repo;
  throw new NotFoundError("this server has no checkout, and so no fragments", {
    hint: "each version holds its whole text; ask a server that runs in a clone",
  });
}

async function present(
  repo: Repo,
  { retirements: _, ...result }: FragmentWritten,
  { remarks, pushes, dryRun }: { remarks: readonly Remark[]; pushes: boolean; dryRun?: boolean },
): Promise<object> {
  if (!pushes && !dryRun) await noteIfUnpublished(repo);
  return { ...result, remarks };
}
