import { once } from "node:events";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { Server } from "@modelcontextprotocol/sdk/server/index.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import {
  CallToolRequestSchema,
  ErrorCode,
  GetPromptRequestSchema,
  ListPromptsRequestSchema,
  ListToolsRequestSchema,
} from "@modelcontextprotocol/sdk/types.js";
import manifest from "../../package.json" with { type: "json" };
import { asPromptsError } from "../base/errors.js";
import type { JsonObject } from "../base/json.js";
import { readStore } from "../operations/read/open-store.js";
import type { Repo } from "../store/repo/repo.js";
import type { Store } from "../store/store.js";
import { EVALS } from "./evals.js";
import { FRAGMENTS } from "./fragments.js";
import { getPrompt, listPrompts } from "./prompts.js";
import { READING } from "./reading.js";
import { TAGS } from "./tags.js";
import { callTool, listingOf, type Tool } from "./tool.js";
import { Workspace } from "./workspace.js";
import { WRITING } from "./writing.js";

const INSTRUCTIONS = `This repo's LLM prompts, each with semantic versions and with tags such as production.
A change of text is a patch, of model settings a minor, and of inputs or outputs a major.
A write commits the prompt's file. Off the release branch it makes no version, and says what merging will bring.
To improve a prompt: edit it, evaluate it against the version or tag before, and read the cases that broke.
Nothing is pushed: \`git push\` and \`prompts push\` publish. Hints name commands of the \`prompts\` CLI.`;

const POLL_MS = 1000;

/** Speaks MCP on standard input and output, until the host closes either. */
export async function serveStdio(repo: Repo, { readOnly = false }: { readOnly?: boolean }): Promise<void> {
  const workspace = new Workspace(repo.git, repo.options.offline);
  const server = new Server(
    { name: manifest.name, version: manifest.version },
    { capabilities: { tools: {}, prompts: { listChanged: true } }, instructions: INSTRUCTIONS },
  );
  server.onerror = ({ message }): void => repo.warn(message);
  const tools = [...READING, ...WRITING, ...FRAGMENTS, ...TAGS, ...EVALS].filter(
    ({ effect }) => !readOnly || effect === "reads",
  );
  const ending = new AbortController();
  offerTools(server, workspace, tools, ending.signal);
  offerPrompts(server, workspace, repo, ending.signal);

  const hostLeft = Promise.race([
    once(process.stdin, "end"),
    new Promise((resolve) => process.stdout.on("error", resolve)),
  ]);
  await server.connect(new StdioServerTransport());
  await hostLeft;
  ending.abort();
  // Requests that came just before the end still get their answers.
  await nextTurn();
  await workspace.idle();
  await nextTurn();
  await server.close();
}

function offerTools(server: Server, workspace: Workspace, tools: readonly Tool[], ending: AbortSignal): void {
  server.setRequestHandler(ListToolsRequestSchema, () => ({ tools: tools.map(listingOf) }));
  server.setRequestHandler(CallToolRequestSchema, ({ params }, { signal, sendNotification }) => {
    const tool = tools.find(({ name }) => name === params.name);
    if (!tool) throw protocolError(ErrorCode.InvalidParams, `there is no tool ${params.name}`);
    const progressToken = params._meta?.progressToken;
    // The protocol wants a number that only rises, and an eval's total grows when cases are asked again.
    let progress = 0;
    const onProgress = (message: string): void => {
      if (progressToken === undefined) return;
      const notice = { progressToken, progress: ++progress, message };
      sendNotification({ method: "notifications/progress", params: notice }).catch(() => undefined);
    };
    const waiting = { signal: AbortSignal.any([signal, ending]), onProgress };
    return callTool(workspace, tool, (params.arguments ?? {}) as JsonObject, waiting);
  });
}

function offerPrompts(server: Server, workspace: Workspace, { options }: Repo, signal: AbortSignal): void {
  const read = <T>(call: (store: Store) => Promise<T>): Promise<T> =>
    workspace
      .run(async (repo) => call(await readStore(repo)), options.onRemark)
      .catch((thrown) => {
        const { code, message, hint } = asPromptsError(thrown);
        const isOurs = ["storage", "network", "internal"].includes(code);
        const text = hint ? `${message}\nhint: ${hint}` : message;
        throw protocolError(isOurs ? ErrorCode.InternalError : ErrorCode.InvalidParams, text);
      });

  let isWatching = false;
  server.setRequestHandler(GetPromptRequestSchema, ({ params }) =>
    read((store) => getPrompt(store, params.name, params.arguments)),
  );
  server.setRequestHandler(ListPromptsRequestSchema, ({ params }) =>
    read((store) => {
      if (!isWatching) void watchLedger(store, () => server.sendPromptListChanged(), signal);
      isWatching = true;
      return listPrompts(store, params?.cursor);
    }),
  );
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

/** The SDK's own `McpError` puts its code into the message, which a client then does once more. */
function protocolError(code: ErrorCode, message: string): Error {
  return Object.assign(new Error(message), { code });
}
