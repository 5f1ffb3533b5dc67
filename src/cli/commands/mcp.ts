import { serveStdio } from "../../mcp/server.js";
import type { Session } from "../terminal/session.js";

export async function run(session: Session, _args: string[], flags: { readOnly?: boolean }): Promise<void> {
  await serveStdio(await session.repo(), flags);
}
