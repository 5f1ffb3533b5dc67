import { decodeText } from "../../base/encoding.js";
import { UsageError } from "../../base/errors.js";
import { printable } from "../../base/text.js";
import { readUserFile } from "../../operations/read/files.js";
import { parseTokens, type Token } from "../../server/http/tokens.js";
import type { Served } from "../../server/listener.js";
import { type ServerOptions, startServer, untilStopped } from "../../server/start.js";
import type { Session } from "../terminal/session.js";

interface Flags {
  port?: string;
  host?: string;
  tokens?: string;
  push?: boolean;
  sync?: boolean;
  from?: string;
  poll?: string;
  models?: boolean;
  quiet?: boolean;
}

const POLL_SECONDS = 30;
/** A write for every line would cost a cached read a good part of its time. */
const LOG_FLUSH_MS = 50;

export async function run(session: Session, _args: string[], flags: Flags): Promise<void> {
  const port = portFrom(flags.port);
  const tokens = readTokens(session, flags.tokens);
  const server = await startServer({
    source: await sourceFor(session, flags),
    host: flags.host,
    port,
    tokens,
    models: flags.models,
    onServed: flags.quiet ? undefined : requestLog(session),
    onRemark: ({ level, message, hint }) =>
      session.say(level, `${new Date().toISOString()} ${message}`, hint),
  });
  const stopped = untilStopped();
  const { url } = server;
  session.write(session.json ? `${JSON.stringify({ url })}\n` : `Serving prompts at ${url}\n`);
  await stopped;
  await server.close();
}

export function portFrom(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new UsageError(`--port takes a number from 0 to 65535, not ${JSON.stringify(text)}`);
}

function readTokens(session: Session, file: string | undefined): Token[] {
  if (file !== undefined) return parseTokens(decodeText(readUserFile(file, session.cwd), file), file);
  const text = process.env.PROMPTS_TOKENS;
  // The hooks that a write runs inherit the environment.
  delete process.env.PROMPTS_TOKENS;
  return text ? parseTokens(text, "PROMPTS_TOKENS") : [];
}

async function sourceFor(
  session: Session,
  { from, poll, push, sync, models }: Flags,
): Promise<ServerOptions["source"]> {
  if (from !== undefined) {
    if (models)
      throw new UsageError("a replica has no files and no write tokens, so it calls no model", {
        hint: "drop --models or --from",
      });
    if (!push && !sync) return { from, cwd: session.cwd, pollSeconds: secondsFrom(poll) };
    throw new UsageError(`a replica is read-only, so it has nothing to ${push ? "push" : "sync"}`, {
      hint: `drop ${push ? "--push" : "--sync"} or --from`,
    });
  }
  if (sync && !push) throw new UsageError("--sync is for a server that publishes", { hint: "add --push" });
  const pollSeconds = poll !== undefined || sync ? secondsFrom(poll) : undefined;
  return { repo: await session.repo(), push, sync, pollSeconds };
}

function secondsFrom(poll: string | undefined): number {
  const seconds = Number(poll ?? POLL_SECONDS);
  if (seconds >= 0.1 && seconds <= 86_400) return seconds;
  throw new UsageError(`--poll takes seconds from 0.1 to 86400, not ${JSON.stringify(poll)}`);
}

function requestLog(session: Session): (served: Served) => void {
  let lines = "";
  let stamp = { now: 0, time: "" };
  const flush = (): void => {
    session.write(lines);
    lines = "";
  };
  return ({ method, path, status, milliseconds, caller }) => {
    const now = Date.now();
    if (now !== stamp.now) stamp = { now, time: new Date(now).toISOString() };
    const { time } = stamp;
    const ms = Math.round(milliseconds);
    if (lines === "") setTimeout(flush, LOG_FLUSH_MS);
    lines += session.json
      ? `${JSON.stringify({ time, method, path, status, ms, caller })}\n`
      : `${time} ${method} ${printable(path)} ${status} ${ms}ms ${caller ?? "-"}\n`;
  };
}
