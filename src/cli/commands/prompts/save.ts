import { MessageNeededError, type SaveOptions, save } from "../../../operations/prompts/save.js";
import { nameFrom } from "../../../operations/read/files.js";
import { harmless, STDERR, write } from "../../terminal/output.js";
import { changeLines, saveLines } from "../../terminal/present.js";
import type { Session } from "../../terminal/session.js";

type Flags = Omit<SaveOptions, "names" | "tags"> & { tag?: string[] };

export async function run(session: Session, words: string[], flags: Flags): Promise<void> {
  const repo = await session.repo();
  const names = words.length > 0 ? words.map((word) => nameFrom(repo, word, session.cwd)) : undefined;
  const options = { ...flags, names, tags: flags.tag };
  const result = await save(repo, options).catch(async (error) => {
    if (!(error instanceof MessageNeededError && session.interactive)) throw error;
    return save(repo, { ...options, message: await askMessage(session, error) });
  });
  await session.print(result, (safe, view) =>
    saveLines(safe, view, { dryRun: flags.dryRun, releaseBranch: repo.config.releaseBranch }),
  );
}

async function askMessage(session: Session, { prompts }: MessageNeededError): Promise<string> {
  const view = await session.view(STDERR);
  for (const { name, next, changes } of harmless(prompts)) {
    write(
      STDERR,
      `${[next ? `${name} → ${next}` : `${name}: a commit, no version`, ...changeLines(changes, view)].join("\n")}\n`,
    );
  }
  const { ask } = await import("../../terminal/questions.js");
  return ask("What changed, and why?", {
    check: (message) => (message === "" ? "a message is needed" : undefined),
  });
}
