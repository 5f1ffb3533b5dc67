import { isObject, type JsonObject, shortened, sketch } from "../../base/json.js";
import { type Finding, jsonIn, Undecided } from "./checks.js";
import type { Choice, JudgeQuestion } from "./judge-question.js";

const LONGEST_REASON = 2000;
const LABEL = /^[\s*_#>]*(?:final )?(?:verdict|result|grade|score|rating)[\s*_]*:/i;
const NEGATION = /(?:^| )(?:not|never|cannot|no|\S+n t)(?: \S+){0,2} $/;

/** Lower-case words with one space between them, so that Markdown and punctuation do not count. */
function folded(text: string): string {
  const words = text.normalize().match(/\d+(?:\.\d+)+|[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return words.join(" ").toLowerCase();
}

function has(text: string, part: string): boolean {
  return ` ${text} `.includes(` ${folded(part)} `);
}

/**
 * The line with the mark decides. Many judges leave the mark out, and then the verdict is looked for in what the
 * judge cannot have quoted from the answer. Throws `Undecided` unless exactly one is found.
 */
export function readVerdict(reply: string, question: JudgeQuestion): Finding {
  const { choices, mark } = question;
  const said = reply.replace(/^\s*<think>[\s\S]*?<\/think>/, "").trim();
  const markedLine = RegExp(`[*_#> ]{0,9}verdict-${mark}(?![a-z\\d])[*_:\\s]*(.*)`, "gi");
  const marked = Array.from(said.matchAll(markedLine), ([, rest = ""]) => rest);
  const found =
    marked.length > 0 ? marked.flatMap((rest) => choicesIn(rest, choices)) : unmarkedChoices(said, question);
  const [choice] = found;
  if (!choice || found.some((other) => other !== choice)) {
    const words = choices.map(({ word }) => word).join(", ");
    throw new Undecided(`the judge gave no clear verdict (${words}), but said ${sketch(said, 200)}`);
  }
  const reason = reasonIn(said.replace(markedLine, "").trim());
  const told = folded(reason) === folded(choice.word) ? "" : shortened(reason, LONGEST_REASON);
  if (!/^\d+$/.test(choice.word))
    return { holds: choice.passes, reason: told || `the judge said ${choice.word}` };
  return { holds: choice.passes, reason: `the judge gave ${choice.word}${told && `: ${told}`}` };
}

function unmarkedChoices(said: string, { choices, answer }: JudgeQuestion): Choice[] {
  const bare = choiceThatIs(said, choices);
  if (bare.length > 0) return bare;

  const quotable = folded(answer);
  const json = objectIn(said);
  if (json) return has(quotable, said) ? [] : choiceThatIs(String(json.verdict ?? json.score), choices);

  const ownLines = said.split("\n").filter((line) => folded(line) !== "" && !has(quotable, line));
  const stated = ownLines.flatMap((line) => choiceThatIs(line.replace(LABEL, ""), choices));
  if (stated.length > 0) return stated;

  const named = choicesIn(said, choices);
  return named.some(({ word }) => has(quotable, word)) ? [] : named;
}

/** Signs count first, for choices such as `A` and `A+`. */
function choiceThatIs(text: string, choices: readonly Choice[]): Choice[] {
  const bare = text.replace(/^[\s*_`"']+/, "").replace(/[\s*_`"'.]{1,9}$/, "");
  const exact = choices.filter(({ word }) => word.toLowerCase() === bare.toLowerCase());
  return exact.length > 0
    ? exact
    : choices.filter(({ word }) => folded(word) && folded(word) === folded(text));
}

/** As whole words, the longest first: "not good" hides the "good" in it. A negated choice leaves it all unclear. */
function choicesIn(text: string, choices: readonly Choice[]): Choice[] {
  const found = choiceThatIs(text, choices);
  if (found.length > 0) return found;

  const sentence = text.replace(/(?<=\d) ?(?:\/|out of) ?5\b/g, ",");
  let rest = ` ${folded(sentence)} `;
  for (const choice of choices.toSorted((a, b) => b.word.length - a.word.length)) {
    const between = rest.split(` ${folded(choice.word)} `);
    if (between.length === 1 || !standsOut(choice.word, sentence)) continue;
    if (between.slice(0, -1).some((before) => NEGATION.test(`${before.slice(-60)} `))) return [];
    found.push(choice);
    rest = between.join(" | ");
  }
  return found;
}

/** In a sentence, "a" may be an article and "3" an amount. Such a choice must be set off, as in "B, since …". */
function standsOut(word: string, text: string): boolean {
  if (!/^(?:\d+|[a-z])$/i.test(word)) return folded(word) !== "";
  return RegExp(`\\b${word}(?! +[a-z\\d])(?!\\w)`, "i").test(text);
}

function objectIn(said: string): JsonObject | undefined {
  const json = jsonIn(said.replace(/^```(?:json)?|```$/gi, ""));
  return isObject(json) ? json : undefined;
}

function reasonIn(said: string): string {
  const reason = objectIn(said)?.reason;
  return typeof reason === "string" ? reason : said;
}
