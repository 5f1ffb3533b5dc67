import { ConflictError, describeProblem, type Problem } from "../../../base/errors.js";
import { FRAGMENT_SUFFIX } from "../../../core/fragments/names.js";
import { SUITE_SUFFIX } from "../../../core/suite/paths.js";
import { MessageNeededError, type SaveResult, save } from "../../../operations/prompts/save.js";
import type { SaveOptions } from "../../../operations/prompts/save-plan.js";
import { fragmentNameFrom, nameFrom } from "../../../operations/read/files.js";
import type { PublishOptions } from "../../../operations/tags/publishing.js";
import { evaluating } from "../../gate/evaluating.js";
import { EXIT_BY_CODE } from "../../terminal/exit-codes.js";
import { harmless, STDERR, write } from "../../terminal/output.js";
import { changeLines, saveLines } from "../../terminal/present.js";
import { writeAndPublish } from "../../terminal/publishing.js";
import type { Session } from "../../terminal/session.js";

type Flags = Omit<SaveOptions, "names" | "tags"> & PublishOptions & { tag?: string[] };

export async function run(session: Session, words: string[], flags: Flags): Promise<void> {
  const repo = await session.repo();
  const names = words
    .filter((word) => !FRAGMENT_SUFFIX.test(word))
    .map((word) => nameFrom(repo, word.replace(SUITE_SUFFIX, ".prompt.yaml"), session.cwd));
  const fragmentNames = words
    .filter((word) => FRAGMENT_SUFFIX.test(word))
    .map((word) => fragmentNameFrom(repo, word, session.cwd));
  const options = { ...flags, ...(words.length > 0 && { names, fragmentNames }), tags: flags.tag };
  const saveWith = (message: string | undefined): Promise<SaveResult> =>
    evaluating(session, flags, () => save(repo, { ...options, message }));
  const saveAll = async (): Promise<SaveResult & { error?: ConflictError }> => {
    const result = await saveWith(options.message).catch(async (error) => {
      if (!(error instanceof MessageNeededError && session.interactive)) throw error;
      return saveWith(await askMessage(session, error));
    });
    return result.passedOver.length > 0 ? { ...result, error: passedOverError(result.passedOver) } : result;
  };
  const { error } = await writeAndPublish(session, flags, saveAll, (safe, view) =>
    saveLines(safe, view, { dryRun: flags.dryRun, releaseBranch: repo.config.releaseBranch }),
  );
  if (!error) return;
  // JSON has the error already, beside what was saved.
  if (!session.json) throw error;
  process.exitCode = EXIT_BY_CODE[error.code];
}

function passedOverError(problems: readonly Problem[]): ConflictError {
  return new ConflictError(problems.map(describeProblem).join("\n"), {
    hint: problems.map(({ hint }) => hint).join("\n"),
  });
}

async function askMessage(session: Session, { prompts, otherFiles }: MessageNeededError): Promise<string> {
  const view = await session.view(STDERR);
  for (const { name, next, changes } of harmless(prompts)) {
    write(
      STDERR,
      `${[next ? `${name} → ${next}` : `${name}: a commit, no version`, ...changeLines(changes, view)].join("\n")}\n`,
    );
  }
  for (const path of harmless(otherFiles)) write(STDERR, `${path}: a commit, no version\n`);
  const { ask } = await import("../../terminal/questions.js");
  return ask("What changed, and why?", {
    check: (message) => (message === "" ? "a message is needed" : undefined),
  });
}
