import { isObject, shortened, sketch } from "../../base/json.js";
import { type Finding, jsonIn, Undecided } from "./checks.js";
import type { Choice, JudgeQuestion } from "./judge-question.js";

const LONGEST_REASON = 2000;
const VERDICT_LABEL = /^(?:final )?(?:verdict|result|grade|score|rating)\b/;
const NEGATION = /(?:^| )(?:not|never|cannot|no|n t|[a-z]+n t)(?: \S+){0,2} $/;

/** Lower-case words with one space between them, so that letter case, Markdown and punctuation do not count. */
function wordsOf(text: string): string {
  const words = text.normalize().toLowerCase();
  return (words.match(/\d+(?:\.\d+)+|[\p{L}\p{M}\p{N}]+|\p{Extended_Pictographic}/gu) ?? []).join(" ");
}

function has(words: string, part: string): boolean {
  return ` ${words} `.includes(` ${part} `);
}

/**
 * The line with the mark decides. Many judges leave the mark out, and then the verdict is looked for in what the
 * judge cannot have quoted from the answer. Throws `Undecided` unless exactly one is found.
 */
export function readVerdict(reply: string, question: JudgeQuestion): Finding {
  const { choices, mark } = question;
  const said = reply.replace(/^\s*<think>[\s\S]*?<\/think>/, "").trim();
  const marked = RegExp(`[*_#> \\t]{0,9}verdict-${mark}\\b(.*(?:\\n.*$)?)`, "gi");
  const onMarkedLines = Array.from(said.matchAll(marked), ([, rest = ""]) => {
    const [line = "", next = ""] = rest.split("\n").map(wordsOf);
    return line || next;
  });
  const found =
    onMarkedLines.length > 0
      ? onMarkedLines.flatMap((words) => choicesIn(words, choices))
      : unmarkedChoices(said, question);
  const [choice] = found;
  if (!choice || found.some((other) => other !== choice)) {
    const words = choices.map(({ word }) => word).join(", ");
    throw new Undecided(`the judge gave no clear verdict (${words}), but said ${sketch(said, 200)}`);
  }
  const reason = reasonIn(said.replace(RegExp(`[*_#> \\t]{0,9}verdict-${mark}\\b.*`, "gi"), "").trim());
  const isGrade = /^\d+$/.test(choice.word);
  const told = reason && wordsOf(reason) !== wordsOf(choice.word) ? shortened(reason, LONGEST_REASON) : "";
  const verdict = isGrade ? `the judge gave ${choice.word}` : `the judge said ${choice.word}`;
  return { holds: choice.passes, reason: told && isGrade ? `${verdict}: ${told}` : told || verdict };
}

function unmarkedChoices(said: string, { choices, answer }: JudgeQuestion): Choice[] {
  const exactly = (words: string): Choice[] => choices.filter(({ word }) => wordsOf(word) === words);
  const bare = choices.filter(({ word }) => word === said || wordsOf(word) === wordsOf(said));
  if (bare.length > 0) return bare.length > 1 ? bare.filter(({ word }) => word === said) : bare;

  const quotable = wordsOf(answer);
  const json = objectIn(said);
  if (json) return has(quotable, wordsOf(said)) ? [] : exactly(wordsOf(String(json.verdict ?? json.score)));

  const lines = said.split("\n").map(wordsOf);
  const own = lines.filter((line) => line !== "" && !has(quotable, line));
  const stated = own.flatMap((line) => exactly(line.replace(VERDICT_LABEL, "").trim()));
  if (stated.length > 0) return stated;

  const named = choicesIn(lines.join(" "), choices);
  return named.some(({ word }) => has(quotable, wordsOf(word))) ? [] : named;
}

/** As whole words, the longest first: "not good" hides the "good" in it. A negated choice leaves it all unclear. */
function choicesIn(words: string, choices: readonly Choice[]): Choice[] {
  const longestFirst = choices.toSorted((a, b) => b.word.length - a.word.length);
  let rest = ` ${words.replace(/\b([1-5]) (?:out of |of )?5$/, "$1")} `;
  const found: Choice[] = [];
  for (const choice of longestFirst.filter(({ word }) => wordsOf(word) !== "")) {
    const between = rest.split(` ${wordsOf(choice.word)} `);
    if (between.length === 1) continue;
    if (between.slice(0, -1).some((before) => NEGATION.test(`${before.slice(-60)} `))) return [];
    found.push(choice);
    rest = between.join(" | ");
  }
  return found;
}

function objectIn(said: string) {
  const json = jsonIn(said.replace(/^```(?:json)?|```$/gi, ""));
  return isObject(json) ? json : undefined;
}

function reasonIn(said: string): string {
  const reason = objectIn(said)?.reason;
  return typeof reason === "string" ? reason : said;
}
