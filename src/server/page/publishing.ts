import { z } from "zod";
import { backlogOf } from "../../operations/publish/backlog.js";
import { publishBacklog } from "../../operations/publish/publish.js";
import { fetchAll, update } from "../../operations/publish/update.js";
import { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import { lastFetchedAt, unasked } from "../../store/sync/fetch.js";
import type { Caller } from "../http/access.js";
import type { Habits } from "../http/backend.js";
import { Refusal } from "../http/refusal.js";
import { type Route, writing } from "../http/route.js";
import type { Sharing } from "./shapes.js";

type Asker = Habits & { caller: Caller };

/** Writes wait for a fetch, so one that nobody asked for must end soon. */
const UNASKED_FETCH_MS = 10_000;

/**
 * With no token the caller is the clone's own user, who could run the commands. A token can publish no more
 * than the server was started to.
 */
function rightsOf({ caller, pushes, syncs }: Asker): Pick<Sharing, "mayPublish" | "withFiles"> {
  const isOwner = caller.name === null && !pushes;
  return { mayPublish: caller.right === "write" && (isOwner || pushes), withFiles: isOwner || syncs };
}

function requireRights(asker: Asker): { withFiles: boolean } {
  const { mayPublish, withFiles } = rightsOf(asker);
  if (mayPublish) return { withFiles };
  throw new Refusal("forbidden", "this server leaves publishing to whoever runs it", "start it with --push");
}

export async function sharingOf(store: Store, asker: Asker): Promise<Sharing> {
  const rights = rightsOf(asker);
  const { branch, ...backlog } = await backlogOf(store);
  const fetchedAt = lastFetchedAt(store.repo) ?? null;
  return { ...backlog, ...rights, branch: rights.withFiles ? branch : null, fetchedAt };
}

const TRANSFER = { method: "POST", transfers: true } as const;

export const PUBLISHING: readonly Route[] = [
  writing({ ...TRANSFER, path: "/fetch", summary: "Look for teammates' changes" }, async (repo, call) => {
    requireRights(call);
    const transfer = { background: true, signal: AbortSignal.timeout(UNASKED_FETCH_MS) };
    const quiet = await Repo.around(
      repo.git,
      { ...repo.options, transfer, onRemark: undefined },
      repo.config,
    );
    await unasked(quiet, async () => void (await fetchAll(quiet)));
    return { isReachable: quiet.fetchFailure === undefined };
  }),
  writing(
    {
      ...TRANSFER,
      path: "/update",
      summary: "Take in teammates' changes",
      body: z.strictObject({ giveWay: z.boolean() }),
    },
    (repo, call) => update(repo, { ...call.body, ...requireRights(call) }),
  ),
  writing(
    {
      ...TRANSFER,
      path: "/publish",
      summary: "Publish the clone's changes",
      body: z.strictObject({ ifBacklog: z.string(), withEdits: z.boolean() }),
    },
    (repo, { body, ...call }) =>
      publishBacklog(repo, { ...body, withEdits: requireRights(call).withFiles && body.withEdits }),
  ),
];
