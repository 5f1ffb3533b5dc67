import { init } from "../../operations/init.js";
import { CONFIG_FILE } from "../../store/config.js";
import { count } from "../../wording.js";
import type { Session } from "../session.js";

export async function run(session: Session): Promise<void> {
  const result = await init(session.cwd, session.repoOptions);
  await session.print(result, ({ root, createdRepo, dir, releaseBranch, prompts, commit, changed }) => [
    createdRepo ? `Made a git repo in ${root}` : changed ? `Set up ${root}` : `${root} is set up already`,
    `Prompts live in ${dir || "."}/${prompts.length > 0 ? `, which has ${count(prompts.length, "prompt file")}` : ""}`,
    ...(releaseBranch ? [`Versions are made on ${releaseBranch}`] : []),
    ...(commit ? [`Committed ${CONFIG_FILE}`] : []),
  ]);
  if (!result.changed) return;
  const next =
    result.prompts.length > 0
      ? '`prompts save -m "First versions"` versions them'
      : "`prompts new NAME` writes the first prompt";
  session.remark({ level: "note", message: next });
}
