import { spawn } from "node:child_process";
import { NetworkError, systemCode } from "../../base/errors.js";
import { type RunningServer, type ServerOptions, startServer, untilStopped } from "../../server/start.js";
import type { Session } from "../terminal/session.js";
import { portFrom } from "./serve.js";

interface Flags {
  port?: string;
  open: boolean;
}

const OPENERS: Partial<Record<NodeJS.Platform, [string, ...string[]]>> = {
  darwin: ["open"],
  win32: ["rundll32", "url.dll,FileProtocolHandler"],
};

export async function run(session: Session, _args: string[], flags: Flags): Promise<void> {
  const server = await start({
    port: portFrom(flags.port),
    source: { repo: await session.repo() },
    models: true,
    onRemark: (remark) => session.remark(remark),
  });
  const stopped = untilStopped();
  const { url } = server;
  session.write(session.json ? `${JSON.stringify({ url })}\n` : `Your prompts are at ${url}\n`);
  if (flags.open)
    openBrowser(url, () =>
      session.remark({ level: "note", message: "no browser opened; visit the address above" }),
    );
  await stopped;
  await server.close();
}

/** Another repo's page may have the usual port. One that was asked for is never swapped. */
async function start(options: ServerOptions): Promise<RunningServer> {
  try {
    return await startServer(options);
  } catch (error) {
    const isUnavailable = error instanceof NetworkError && systemCode(error.cause) !== undefined;
    if (!isUnavailable || options.port !== undefined) throw error;
    return startServer({ ...options, port: 0 });
  }
}

function openBrowser(url: string, onFailure: () => void): void {
  const { BROWSER } = process.env;
  const [program, ...args] = BROWSER ? [BROWSER] : (OPENERS[process.platform] ?? ["xdg-open"]);
  try {
    // Detached, so that Ctrl+C here does not close the browser.
    spawn(program, [...args, url], { stdio: "ignore", detached: true })
      .on("error", onFailure)
      .on("exit", (code) => code && onFailure())
      .unref();
  } catch {
    onFailure();
  }
}
