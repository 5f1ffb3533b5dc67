import { once } from "node:events";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { ProtocolError, ProtocolErrorCode, Server } from "@modelcontextprotocol/server";
import { serveStdio as serveEitherEra } from "@modelcontextprotocol/server/stdio";
import manifest from "../../package.json" with { type: "json" };
import { asPromptsError } from "../base/errors.js";
import type { JsonObject } from "../base/json.js";
import { readStore } from "../operations/read/open-store.js";
import type { Repo } from "../store/repo/repo.js";
import type { Store } from "../store/store.js";
import { EVALS } from "./evals.js";
import { FRAGMENTS } from "./fragments.js";
import { completeArgument, getPrompt, listPrompts } from "./prompts.js";
import { READING } from "./reading.js";
import { TAGS } from "./tags.js";
import { callTool, listingOf, type Tool } from "./tool.js";
import { transportOver } from "./transport.js";
import { Workspace } from "./workspace.js";
import { WRITING } from "./writing.js";

const INSTRUCTIONS = `This repo's LLM prompts, each with semantic versions and with tags such as production.
A change of text is a patch, of model settings a minor, and of inputs or outputs a major.
A write commits the prompt's file. Off the release branch it makes no version, and says what merging will bring.
To improve a prompt: edit it, evaluate it against the version or tag before, and read the cases that broke.
Nothing is pushed: \`git push\` and \`prompts push\` publish. Hints name commands of the \`prompts\` CLI.`;

const POLL_MS = 1000;

/** The protocol is `modern` from 2026-07-28 on, with no handshake. The host's first message decides. */
type Era = "legacy" | "modern";

/** Speaks MCP on standard input and output, until the host closes either. */
export async function serveStdio(repo: Repo, { readOnly = false }: { readOnly?: boolean }): Promise<void> {
  const workspace = new Workspace(repo.git, repo.options.offline);
  const tools = [...READING, ...WRITING, ...FRAGMENTS, ...TAGS, ...EVALS].filter(
    ({ effect }) => !readOnly || effect === "reads",
  );
  const ending = new AbortController();
  const newServer = ({ era }: { era: Era }): Server => {
    const capabilities = { tools: {}, prompts: { listChanged: true }, completions: {} };
    const server = new Server(
      { name: manifest.name, version: manifest.version },
      { capabilities, instructions: INSTRUCTIONS },
    );
    offerTools(server, workspace, tools, ending.signal);
    offerPrompts(server, workspace, repo, era);
    return server;
  };

  const hostLeft = Promise.race([
    once(process.stdin, "end"),
    new Promise((resolve) => process.stdout.on("error", resolve)),
  ]);
  const connection = serveEitherEra(newServer, {
    transport: transportOver(process.stdin, process.stdout),
    onerror: ({ message }) => repo.warn(message),
  });
  await hostLeft;
  ending.abort();
  // Requests that came just before the end still get their answers.
  await nextTurn();
  await workspace.idle();
  await nextTurn();
  await connection.close();
  process.stdin.destroy();
}

function offerTools(server: Server, workspace: Workspace, tools: readonly Tool[], ending: AbortSignal): void {
  server.setRequestHandler("tools/list", ({ params }) => {
    if (params?.cursor) throw invalidParams("the tools are one page, so they take no cursor");
    return { tools: tools.map(listingOf) };
  });
  server.setRequestHandler("tools/call", ({ params }, { mcpReq: { signal, notify, _meta } }) => {
    const tool = tools.find(({ name }) => name === params.name);
    if (!tool) throw invalidParams(`there is no tool ${params.name}`);
    const progressToken = _meta?.progressToken;
    // The protocol wants a number that only rises, and an eval's total grows when cases are asked again.
    let progress = 0;
    const onProgress = (message: string): void => {
      if (progressToken === undefined || signal.aborted) return;
      const notice = { progressToken, progress: ++progress, message };
      notify({ method: "notifications/progress", params: notice }).catch(() => undefined);
    };
    const waiting = { signal: AbortSignal.any([signal, ending]), onProgress };
    return callTool(workspace, tool, (params.arguments ?? {}) as JsonObject, waiting);
  });
}

function offerPrompts(server: Server, workspace: Workspace, { options }: Repo, era: Era): void {
  const read = <T>(call: (store: Store) => Promise<T>): Promise<T> =>
    workspace
      .run(async (repo) => call(await readStore(repo)), options.onRemark)
      .catch((thrown) => {
        const { code, message, hint } = asPromptsError(thrown);
        const isOurs = ["storage", "network", "internal"].includes(code);
        const text = hint ? `${message}\nhint: ${hint}` : message;
        throw isOurs ? new ProtocolError(ProtocolErrorCode.InternalError, text) : invalidParams(text);
      });

  const closing = new AbortController();
  server.onclose = (): void => closing.abort();
  let isWatching = false;
  const watch = async (store: Store): Promise<void> => {
    if (!isWatching) void watchLedger(store, () => server.sendPromptListChanged(), closing.signal);
    isWatching = true;
  };
  // A modern host may listen before it lists. What cannot be read is for its first request to report.
  if (era === "modern") read(watch).catch(() => undefined);

  server.setRequestHandler("prompts/list", ({ params }) =>
    read((store) => watch(store).then(() => listPrompts(store, params?.cursor))),
  );
  server.setRequestHandler("prompts/get", ({ params }) =>
    read((store) => getPrompt(store, params.name, params.arguments)),
  );
  server.setRequestHandler("completion/complete", ({ params: { ref, argument } }) => {
    if (ref.type !== "ref/prompt") throw invalidParams("this server has no resources");
    return read((store) => completeArgument(store, ref.name, argument));
  });
}

/** Polls, since refs move in too many ways (loose, packed, reftable, another worktree) to watch their files. */
async function watchLedger(first: Store, onChange: () => Promise<void>, signal: AbortSignal): Promise<void> {
  for (let seen = first; await sleep(POLL_MS, true, { signal }).catch(() => false); ) {
    try {
      const now = await seen.refreshed();
      if (now.ledger.branch.tree !== seen.ledger.branch.tree) await onChange();
      seen = now;
    } catch (error) {
      first.repo.warn(`could not look for new versions: ${asPromptsError(error).message}`);
    }
  }
}

function invalidParams(message: string): ProtocolError {
  return new ProtocolError(ProtocolErrorCode.InvalidParams, message);
}
