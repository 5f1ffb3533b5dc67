import { UsageError } from "../../../base/errors.js";
import { printable } from "../../../base/text.js";
import { compare } from "../../../core/diff/comparison.js";
import { describeCause } from "../../../core/fragments/names.js";
import { diffOf, editedFiles, type Side, sidesOf, sidesOfEdit } from "../../../operations/read/diff.js";
import { markdownCause, markdownDiff } from "../../diff/markdown.js";
import { sideBySideDiff } from "../../diff/side-by-side.js";
import { unifiedDiff } from "../../diff/unified.js";
import type { Session } from "../../terminal/session.js";

interface Flags {
  sideBySide?: boolean;
  markdown?: boolean;
  exitCode?: boolean;
}

/** Where there is no terminal to measure. */
const DEFAULT_WIDTH = 120;

export async function run(session: Session, words: string[], flags: Flags): Promise<void> {
  if (flags.sideBySide && flags.markdown)
    throw new UsageError("--side-by-side and --markdown are two different views", { hint: "choose one" });
  const store = await session.store();
  // JSON is one diff, so there a name has to single one out.
  const edited = words.length === 0 && !session.json ? await editedFiles(store) : [];
  if (edited.length === 0)
    return print(session, await sidesOf(store, words, { cwd: session.cwd, picked: session.picked }), flags);
  for (const [index, { name }] of edited.entries()) {
    if (index > 0) session.write("\n");
    await print(session, await sidesOfEdit(store, name), flags);
  }
}

async function print(session: Session, [from, to]: [Side, Side], flags: Flags): Promise<void> {
  const diff = diffOf(from, to);
  if (flags.exitCode && diff.changes.length > 0) process.exitCode = 1;
  if (session.json) return session.printJson(diff);

  const { chalk, width } = await session.view();
  const show = flags.markdown ? markdownDiff : flags.sideBySide ? sideBySideDiff : unifiedDiff;
  const text = show(compare(from.prompt, to.prompt), {
    name: to.name,
    from: `${from.name === to.name ? "" : `${from.name} `}${from.version ?? "nothing"}`,
    to: to.version ?? "nothing",
    chalk,
    width: Number.isFinite(width) ? width : Number(process.env.COLUMNS) || DEFAULT_WIDTH,
  });
  session.write(text.endsWith("\n") ? text : `${text}\n`);
  const { editedFragments } = diff;
  if (editedFragments)
    session.write(
      flags.markdown
        ? markdownCause(editedFragments)
        : `Changed ${printable(describeCause(editedFragments))}.\n`,
    );
}
