import { printable } from "../../base/text.js";
import { type Publishing, type PublishOptions, withPublishing } from "../../operations/tags/publishing.js";
import { shortened } from "./layout.js";
import type { Session, View } from "./session.js";

/** Runs a write and prints its result. Then `--push` publishes it, or else a note says that it is not published. */
export async function writeAndPublish<T>(
  session: Session,
  flags: PublishOptions,
  write: () => Promise<T>,
  present: (result: T, view: View) => string | readonly string[],
  asJson: (outcome: Publishing<T>) => unknown = ({ result }) => result,
): Promise<T> {
  const outcome = await withPublishing(await session.repo(), flags, async () => {
    const written = await write();
    // JSON waits for the push, whose failure takes its place.
    if (!session.json) await session.print(written, present);
    return written;
  });
  const { result, pushed } = outcome;
  if (session.json) session.printJson(asJson(outcome));
  else if (pushed) {
    const lines =
      pushed.branches.length > 0
        ? [`Published to ${pushed.remote}:`, ...shortened(pushed.pushed).map((line) => `  ${line}`)]
        : ["Nothing to publish."];
    session.write(printable(`${lines.join("\n")}\n`));
  }
  return result;
}
