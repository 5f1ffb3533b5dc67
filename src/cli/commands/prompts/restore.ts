import { type EditOptions, restore } from "../../../operations/prompts/write.js";
import { saveLines } from "../../terminal/present.js";
import type { Session } from "../../terminal/session.js";

export async function run(
  session: Session,
  [reference = ""]: string[],
  flags: EditOptions & { tag?: string[] },
): Promise<void> {
  const repo = await session.repo();
  const { latest, ...result } = await restore(repo, reference, {
    ...flags,
    tags: flags.tag,
    commitOnly: true,
    picked: session.picked,
  });
  const isNewest =
    result.saved.length + result.committed.length + result.pending.length + result.tagged.length === 0;
  await session.print(result, (safe, view) =>
    isNewest
      ? `The file has the text of ${latest?.version.version}, the newest version.`
      : saveLines(safe, view, { dryRun: flags.dryRun, releaseBranch: repo.config.releaseBranch }),
  );
}
