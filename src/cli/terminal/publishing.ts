import { printable } from "../../base/text.js";
import type { Pushed } from "../../operations/sync/push.js";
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
  }).catch(async (error) => {
    // A rollback may have gone out, though an edit was held back.
    const { PartlyPushedError } = await import("../../operations/sync/partly-pushed.js");
    if (error instanceof PartlyPushedError && !session.json) printPublished(session, error.result);
    throw error;
  });
  const { result, pushed } = outcome;
  if (session.json) session.printJson(asJson(outcome));
  else if (pushed?.branches.length === 0) session.write("Nothing to publish.\n");
  else if (pushed) printPublished(session, pushed);
  return result;
}

/** A push that went to a fork has a warning of its own, and published nothing. */
function printPublished(session: Session, { remote, pushed, published }: Pushed): void {
  if (published === false || pushed.length === 0) return;
  const lines = [`Published to ${remote}:`, ...shortened(pushed).map((line) => `  ${line}`)];
  session.write(printable(`${lines.join("\n")}\n`));
}
