import { printable } from "../../base/text.js";
import { type PublishOptions, withPublishing } from "../../operations/tags/publishing.js";
import { shortened } from "./layout.js";
import type { Session, View } from "./session.js";

/** Runs a write and prints its result. Then `--push` publishes it, or else a note says that it is not published. */
export async function writeAndPublish<T>(
  session: Session,
  flags: PublishOptions,
  write: () => Promise<T>,
  present: (result: T, view: View) => string | readonly string[],
): Promise<T> {
  const { result, pushed } = await withPublishing(await session.repo(), flags, async () => {
    const written = await write();
    // JSON waits for the push, whose failure takes its place.
    if (!session.json) await session.print(written, present);
    return written;
  });
  if (session.json) session.printJson(result);
  else if (pushed) {
    const lines =
      pushed.branches.length > 0
        ? [`Published to ${pushed.remote}:`, ...shortened(pushed.pushed).map((line) => `  ${line}`)]
        : ["Nothing to publish."];
    session.write(printable(`${lines.join("\n")}\n`));
  }
  return result;
}
