import { asPromptsError, ConflictError } from "../../base/errors.js";
import type { Face } from "../../base/faces.js";
import type { TagMove } from "../../core/version/placement.js";
import type { Git, Transfer } from "../../git/model/types.js";
import { openGit } from "../../git/open.js";
import { pullBranch, pushBranch } from "../../operations/checkout/level.js";
import { type Proposal, propose } from "../../operations/checkout/propose.js";
import { noteIfUnpublished } from "../../operations/tags/publishing.js";
import { type Remark, Repo } from "../../store/repo/repo.js";
import { fetchResultsOnce } from "../../store/results/fetch.js";
import { fetchStore } from "../../store/sync/fetch.js";
import { fetchPolicy, readPolicy } from "../../store/sync/policy.js";
import { FETCH_MS, type Live, type WriteRequest } from "../http/backend.js";
import { baseVersion, Reply } from "../http/replies.js";
import { routeId, type Writer } from "../http/route.js";
import { APIS } from "../routes/apis.js";
import type { WriterOptions } from "./messages.js";
import { publish, writeAndPublish } from "./publish.js";

const PUBLISH_HINT = "run `prompts push` in the server's clone, or serve with --push";

const ROUTES = new Map(
  APIS.flatMap((api) => api.routes.map((route) => [routeId(api.base, route), { api, route }] as const)),
);

/** Carries out a server's writes in its clone, one at a time, and publishes them if it is to. */
export class CloneWriter {
  private git: Git | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private fetching: AbortController | undefined;

  constructor(
    private readonly options: WriterOptions,
    private readonly onWarning: (remark: Remark) => void,
  ) {}

  write(request: WriteRequest, live: Live): Promise<Reply> {
    const { body } = request;
    const isDryRun = Object(body).dryRun === true;
    const carryOut = (): Promise<Reply> => this.carryOut(request, isDryRun, live);
    const route = ROUTES.get(request.route)?.route;
    if (route?.callsModels) return carryOut();
    // An edit's preview need not wait. That of a tag move fetches, which must not overlap a push.
    return isDryRun && route?.edits ? carryOut() : this.inTurn(carryOut);
  }

  fetch(): Promise<undefined> {
    return this.inTurn(async () => {
      const fetching = new AbortController();
      const limit = setTimeout(() => fetching.abort(), FETCH_MS);
      this.fetching = fetching;
      await this.open([], { signal: fetching.signal })
        .then((repo) => this.update(repo))
        .finally(() => clearTimeout(limit));
      return undefined;
    });
  }

  stopFetching(): void {
    this.fetching?.abort();
  }

  async close(): Promise<void> {
    await this.queue;
    this.git?.close();
  }

  private async carryOut(
    { route: id, ifMatch, ...call }: WriteRequest,
    isDryRun: boolean,
    live: Live,
  ): Promise<Reply> {
    const { api, route } = ROUTES.get(id) ?? {};
    if (route?.right !== "write") throw new TypeError(`${id} is no route that writes`);
    const remarks: Remark[] = [];
    const { push: pushes, sync = false } = this.options;
    const writer: Writer = { author: call.caller.author, ifNewest: baseVersion(ifMatch) };
    const writeIn = (place: Repo, reviewing?: Partial<Writer>): Promise<Reply> =>
      route.write(place, {
        ...call,
        writer: { ...writer, ...reviewing },
        remarks,
        pushes,
        syncs: sync,
        live,
      });
    const repo = await this.open(remarks, { background: isDryRun || route.callsModels }, api?.face);
    if (pushes && route.records && !isDryRun) return this.publishingResults(repo, writeIn);
    if (route.callsModels || route.transfers) return writeIn(repo);
    if (!pushes) {
      const reply = await writeIn(repo);
      // A vendor's answer has no place for this, so whoever runs the server is told.
      if (!api?.tellsOfReview && (await noteIfUnpublished(repo)))
        this.onWarning({ level: "warning", message: `${id} is not published yet`, hint: PUBLISH_HINT });
      return reply;
    }

    // Building on what is published keeps a teammate's save from becoming a conflict to settle by hand.
    if (!isDryRun && route.edits) await this.update(repo);
    else if (!route.edits) await fetchStore(repo);
    const policy = route.edits && (await (isDryRun ? readPolicy : fetchPolicy)(repo));
    if (policy?.review) {
      if (api?.tellsOfReview) refuseTags(call.body);
      const edit = (place: Repo): Promise<Reply> =>
        writeIn(place, { isProposal: true, commitOnly: true, verify: false });
      const { result, proposal } = await propose(repo, policy, edit);
      return proposal ? awaitingReview(api?.tellsOfReview && result, proposal) : result;
    }
    if (isDryRun) return writeIn(repo);
    const onlyMerged = sync && !route.edits && !(await this.level(repo));
    const manner = { withBranch: sync && !!route.edits, onlyMerged };
    const { result, leftBehind } = await writeAndPublish(repo, manner, () => writeIn(repo));
    if (!leftBehind) return result;
    this.onWarning(leftBehind);
    return api?.tellsOfReview ? withWarning(result, leftBehind) : result;
  }

  /** Only its transfers take a turn. A report that was paid for is given even if they fail. */
  private async publishingResults(repo: Repo, run: (repo: Repo) => Promise<Reply>): Promise<Reply> {
    const inTurn = (transfer: () => Promise<void>, failure: string): Promise<void> =>
      this.inTurn(transfer).catch((thrown) => repo.warn(`${failure}: ${asPromptsError(thrown).message}`));
    await inTurn(
      () => this.update(repo).then(() => fetchResultsOnce(repo)),
      "could not fetch before an eval",
    );
    const reply = await run(repo);
    await inTurn(
      () => publish(repo, { withBranch: !!this.options.sync }),
      "the results of an eval are not published",
    );
    return reply;
  }

  private async update(repo: Repo): Promise<void> {
    await fetchStore(repo);
    if (this.options.sync) await pullBranch(repo);
  }

  /** Whether `--sync` has made the checkout level. Where it cannot, a tag move goes ahead all the same. */
  private async level(repo: Repo): Promise<boolean> {
    try {
      await pullBranch(repo);
      await pushBranch(repo);
      return true;
    } catch (thrown) {
      const { message, hint } = asPromptsError(thrown);
      repo.warn(`the server's checkout is not level with ${repo.remote}: ${message}`, hint);
      return false;
    }
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const turn = this.queue.then(work);
    this.queue = turn.catch(() => undefined);
    return turn;
  }

  /** Reads the settings anew. Notes answer the one who asked; only warnings concern whoever runs the server. */
  private async open(
    remarks: Remark[],
    transfer: Omit<Transfer, "remote">,
    face: Face = "http",
  ): Promise<Repo> {
    this.git ??= await openGit(this.options.dir);
    return Repo.around(this.git, {
      offline: this.options.offline,
      face,
      transfer,
      onRemark: (remark) => {
        remarks.push(remark);
        if (remark.level === "warning") this.onWarning(remark);
      },
    });
  }
}

/** A bare list of moves has no remarks, so each move carries it. */
function withWarning(reply: Reply, remark: Remark): Reply {
  const answer: TagMove[] | { remarks?: Remark[] } = JSON.parse(reply.body.toString());
  const warned = Array.isArray(answer)
    ? answer.map((move) => ({ ...move, warnings: [...(move.warnings ?? []), remark.message] }))
    : { ...answer, remarks: [...(answer.remarks ?? []), remark] };
  return Reply.json(warned, reply.versionId);
}

function refuseTags(body: unknown): void {
  if (!Object(body).tags?.length) return;
  throw new ConflictError('"tags" needs a version, and under review an edit makes none until it is merged', {
    hint: 'send the edit without "tags", and move the tag after the merge',
  });
}

function awaitingReview(reply: Reply | undefined, review: Proposal): Reply {
  if (reply) return Reply.json({ ...JSON.parse(reply.body.toString()), review }, reply.versionId);
  throw new ConflictError(`the edit awaits review on the branch ${review.branch}, and is no version yet`, {
    hint: `open a pull request from it into ${review.base}; once that is merged, tags can be moved to the version`,
  });
}
