import { decodeText } from "../../base/encoding.js";
import { asPromptsError, ConflictError } from "../../base/errors.js";
import { LATEST } from "../../core/version/reference.js";
import { newest } from "../../core/version/version.js";
import type { Repo } from "../../store/repo/repo.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { localPrompt, requireLocalPrompt } from "../read/lookup.js";
import { select } from "../read/resolve.js";
import { transactTagging } from "../tags/deploy.js";
import { type EditOptions, newestFile, refuseIfStale, updatePrompt, type Written, writeIn } from "./write.js";

/**
 * Saves a text on an older line, as `save --base` does, and then makes the newest text the file again. Here
 * `ifNewest` is the newest version of that line.
 */
export async function fixLine(
  repo: Repo,
  typed: string,
  { line, text }: { line: string; text: string },
  options: EditOptions,
): Promise<Written> {
  const { written, before, latest, isOlder } = await transactTagging(repo, options, async (tx) => {
    if (options.commitOnly || !(await (await Checkout.of(tx.store)).releases())) {
      throw new ConflictError("edits here become versions by a merge, and a fix to an older line cannot", {
        hint: "someone with a clone can make it with `prompts save --base`",
      });
    }
    const prompt = localPrompt(tx.store, await requireLocalPrompt(tx.store, typed));
    const latest = await select(prompt, LATEST);
    const head = newest(prompt.record.versions, line);
    if (head) refuseIfStale({ ...prompt, version: head }, options);
    const { file, before } = await newestFile(tx, typed, {});
    const written = await writeIn(tx, file, text, { ...options, base: line, force: true });
    if (written.saved.length === 0) {
      throw new ConflictError(`this text means the same as ${file.name} ${head?.version}, so it is no fix`, {
        hint: "change more than comments or layout",
      });
    }
    return {
      written,
      before: decodeText(before, file.path),
      latest,
      isOlder: head?.id !== latest.version.id,
    };
  });
  if (options.dryRun || !isOlder) return written;

  const { name, version } = latest;
  const message = `Return to ${name} ${version.version}`;
  // The fix is made by now, and must not look as if it had failed.
  await updatePrompt(
    repo,
    name,
    { text: before },
    { author: options.author, ifNewest: version.id, message },
  ).catch((error) =>
    repo.warn(
      `the file of ${name} still has the text of the fix: ${asPromptsError(error).message}`,
      "the next edit of the newest version replaces it",
    ),
  );
  return written;
}
