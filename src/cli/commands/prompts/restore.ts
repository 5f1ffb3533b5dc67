import type { SaveResult } from "../../../operations/prompts/save.js";
import { type EditOptions, restore } from "../../../operations/prompts/write.js";
import type { PublishOptions } from "../../../operations/tags/publishing.js";
import { evaluating } from "../../gate/evaluating.js";
import { saveLines } from "../../terminal/present.js";
import { writeAndPublish } from "../../terminal/publishing.js";
import type { Session } from "../../terminal/session.js";

export async function run(
  session: Session,
  [reference = ""]: string[],
  flags: EditOptions & PublishOptions & { tag?: string[] },
): Promise<void> {
  const repo = await session.repo();
  const options = { ...flags, tags: flags.tag, commitOnly: true, picked: session.picked };
  let newest: string | undefined;
  const write = async (): Promise<SaveResult> => {
    const { latest, ...result } = await evaluating(session, flags, () => restore(repo, reference, options));
    newest = latest?.version.version;
    return result;
  };
  await writeAndPublish(session, flags, write, (result, view) =>
    result.saved.length + result.committed.length + result.pending.length + result.tagged.length === 0
      ? `The file has the text of ${newest}, the newest version.`
      : saveLines(result, view, { dryRun: flags.dryRun, releaseBranch: repo.config.releaseBranch }),
  );
}
