import { UsageError } from "../../../base/errors.js";
import { printable } from "../../../base/text.js";
import { compare } from "../../../core/diff/comparison.js";
import { describeCause } from "../../../core/fragments/names.js";
import { diffOf, sidesOf } from "../../../operations/read/diff.js";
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
  const [from, to] = await sidesOf(await session.store(), words, {
    cwd: session.cwd,
    picked: session.picked,
  });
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
