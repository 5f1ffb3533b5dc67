import type { Problem } from "../../base/errors.js";
import { firstLine, shellWord } from "../../base/text.js";
import type { VersionRecord } from "../version/records.js";
import type { PromptFile } from "./facts.js";

/** Why a save leaves a file alone, and what to do. The sentence is in two parts, as its subject may be known. */
export interface Advice {
  subject: string;
  predicate: string;
  hint: string;
}

export function asSentence({ subject, predicate, hint }: Advice): { message: string; hint: string } {
  return { message: `${subject} ${predicate}`, hint };
}

export function asProblem(advice: Advice, file: string): Problem {
  return { file, ...asSentence(advice.subject === file ? { ...advice, subject: "it" } : advice) };
}

export const ADVICE = {
  unusable: ({ path }: PromptFile, { message, hint = "" }: Problem): Advice => ({
    subject: path,
    predicate: `is left out: ${message}`,
    hint,
  }),
  ignored: ({ path }: PromptFile): Advice => ({
    subject: path,
    predicate: "is left out, since git ignores it",
    hint: `\`git check-ignore -v ${shellWord(path)}\` shows the rule`,
  }),
  stale: ({ name }: PromptFile, movedTo: string | undefined): Advice => ({
    subject: name,
    predicate: `was ${movedTo ? `renamed to ${movedTo}` : "deleted"}, so its file is left out`,
    hint: `remove the file, or use the name again with \`prompts save ${shellWord(name)}\`${movedTo ? `; \`prompts mv ${shellWord(movedTo)} ${shellWord(name)}\` takes the rename back` : ""}`,
  }),
  superseded: ({ name }: PromptFile, { version }: VersionRecord): Advice => ({
    subject: shellWord(name),
    predicate: `is already superseded by ${version}, which comes from a later commit`,
    hint: "`git pull` brings that commit",
  }),
  behind: ({ name, path }: PromptFile, current: VersionRecord, lacksCommit = false): Advice => {
    const { version, message, author, commit } = current;
    const word = shellWord(name);
    const merge = lacksCommit
      ? `its commit is not in this clone: once ${author.name} has pushed it, \`git pull\` brings it, or copy the change`
      : `merge it with \`git pull\` or \`git merge ${commit.slice(0, 10)}\`, or by hand`;
    return {
      subject: path,
      predicate: `lacks the change of ${version} (${JSON.stringify(firstLine(message))} by ${author.name})`,
      hint: `${merge} from \`prompts diff ${word}\`; \`prompts restore ${word}\` takes its text, and \`prompts save ${word} --force\` drops it`,
    };
  },
  "older-line": ({ name, path }: PromptFile, { version }: VersionRecord): Advice => ({
    subject: path,
    predicate: `was last saved on an older line, so it lacks what ${version} has`,
    hint: `go on there with \`prompts save ${shellWord(name)} --base LINE\`, or get the newest text back with \`prompts restore ${shellWord(name)}\`; \`prompts save ${shellWord(name)} --force\` makes this text the newest`,
  }),
  moved: (from: string, to: string): Advice => ({
    subject: from,
    predicate: `looks renamed to ${to}`,
    hint: `record that with \`prompts mv ${shellWord(from)} ${shellWord(to)}\`; if it is another prompt, \`prompts delete ${shellWord(from)}\` or \`prompts restore ${shellWord(from)}\` says so`,
  }),
  /** Its file was never seen on this branch, so a copy of a teammate's prompt is the likelier story. */
  copiedOrMoved: (from: string, to: string): Advice => ({
    ...ADVICE.moved(from, to),
    hint: `if ${to} is a copy, \`git pull\` brings the file of ${from}, or \`prompts save ${shellWord(to)}\` goes ahead without it; \`prompts mv ${shellWord(from)} ${shellWord(to)}\` records a rename`,
  }),
  forked: (from: string, { name, path }: PromptFile): Problem => ({
    file: path,
    message: `it looks like ${from} renamed, and as a new prompt it leaves the pins to ${from} behind`,
    hint: `to rename instead, run \`prompts mv ${shellWord(from)} ${shellWord(name)}\` before it gets a version`,
  }),
  missing: ({ name, path }: PromptFile): Advice => ({
    subject: path,
    predicate: "is missing, which deletes nothing",
    hint: `\`prompts delete ${shellWord(name)}\` deletes the prompt; \`prompts restore ${shellWord(name)}\` brings the file back`,
  }),
  notMerged: ({ name }: PromptFile): Advice => ({
    subject: name,
    predicate: "has no file on this branch yet",
    hint: "`git pull` or a merge brings it",
  }),
};
