import { UsageError } from "../../base/errors.js";
import { count, listOf } from "../../base/text.js";
import { describeInput } from "../../core/diff/changes.js";
import { importHistory } from "../../operations/import/history.js";
import { type ImportOptions, importFiles, importService } from "../../operations/import/import.js";
import { type Format, isVendor } from "../../operations/import/read-file.js";
import type { Imported } from "../../operations/import/record.js";
import { nameFrom } from "../../operations/read/files.js";
import { evaluating } from "../gate/evaluating.js";
import { EXIT_BY_CODE } from "../terminal/exit-codes.js";
import { shortened, table } from "../terminal/layout.js";
import { moveLines } from "../terminal/present.js";
import type { Session, View } from "../terminal/session.js";

interface Flags extends ImportOptions {
  from?: Format;
  url?: string;
  history?: boolean;
}

const NOT_WITH_HISTORY = ["from", "url", "name", "into", "only", "message"] as const;

export async function run(session: Session, words: string[], flags: Flags): Promise<void> {
  const result = await evaluating(session, flags, () => importAsAsked(session, words, flags));
  const { config, remote } = await session.repo();
  await session.print(result, (safe, view) => importLines(safe, view, flags));

  const { refused, imported, pending } = result;
  for (const { name, reason } of refused)
    session.remark({ level: "warning", message: `${name} is left out: ${reason}` });
  if (refused.some(({ code }) => code === "conflict")) {
    session.remark({ level: "note", message: "--name NAME or --into FOLDER imports under another name" });
  }
  if (refused[0]) process.exitCode = EXIT_BY_CODE[refused[0].code];
  if (pending.length > 0) {
    session.remark({
      level: "warning",
      message: `versions are made on ${config.releaseBranch}, so no version or tag is imported here`,
      hint: "after merging, run this again there before any `prompts save`; or add --release",
    });
  }
  if (imported.length > 0 && remote !== undefined && !flags.dryRun)
    session.remark({ level: "note", message: "`git push` and `prompts push` publish them" });
}

async function importAsAsked(session: Session, words: string[], flags: Flags): Promise<Imported> {
  const { from, url, history } = flags;
  const { cwd } = session;
  if (history) {
    const stray = NOT_WITH_HISTORY.find((flag) => flags[flag] !== undefined);
    if (stray)
      throw new UsageError(`--history reads this repo's own log, and takes no --${stray}`, {
        hint: "leave it out",
      });
    const repo = await session.repo();
    return importHistory(
      repo,
      words.map((word) => nameFrom(repo, word, cwd)),
      flags,
    );
  }
  if (url === undefined) {
    if (words.length > 0) return importFiles(await session.repo(), words, { ...flags, cwd });
    throw new UsageError("there is nothing to import from", {
      hint: from
        ? "add --url with the service's base URL, or name a file"
        : "name files, or give --from and --url, or --history",
    });
  }
  if (words.length > 0)
    throw new UsageError("files and --url are both given", { hint: "import one at a time" });
  if (!isVendor(from))
    throw new UsageError("--url needs to know whose API it is", {
      hint: "add --from langwatch, helicone or langfuse",
    });
  const onProgress = (line: string): void => session.progress(line);
  return importService(await session.repo(), from, url, { ...flags, env: process.env, onProgress });
}

function importLines(result: Imported, view: View, { dryRun, history }: Flags): string[] {
  const { imported, unchanged, pending, tagged } = result;
  const total = imported.reduce((sum, { versions }) => sum + versions.length, 0);
  const rows = imported.map(({ name, from, versions, inputs }) => {
    const [first, last] = [versions[0]?.version, versions.at(-1)?.version];
    const span =
      versions.length > 1 ? `${count(versions.length, "version")}, ${first} to ${last}` : `${last}`;
    const takes = inputs.length > 0 ? `inputs: ${listOf(inputs.map(describeInput), 4)}` : "";
    const isId = from !== name && versions[0]?.was !== "";
    return [view.chalk.bold(name), span, isId ? `was ${from}` : "", takes];
  });
  const amount = `${count(total, "version")} of ${count(imported.length, "prompt")}`;
  const lines = [
    ...(total > 0 ? [`${dryRun ? "Would import" : "Imported"} ${amount}`] : []),
    ...table(rows, "  "),
    ...shortened(moveLines(tagged, view)),
    ...(pending.length > 0 ? [`${dryRun ? "Would commit" : "Committed"} ${listOf(pending)}`] : []),
    ...(unchanged.length > 0 ? [`${history ? "Versioned" : "Imported"} already: ${listOf(unchanged)}`] : []),
  ];
  return lines.length > 0 ? lines : ["Nothing was imported."];
}
