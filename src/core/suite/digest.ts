import type { Json } from "../../base/json.js";
import { asJson } from "../../base/json.js";
import { byText } from "../../base/text.js";
import type { Case, Evaluator, SuiteSettings } from "./suite.js";

/**
 * The text that is hashed. It has no path, comment or layout, so a suite keeps its runs when it is moved or
 * tidied. `standIns` has, for each word of a command that names a tracked file, what stands for that file.
 */
export function digestText(
  { evaluators, minPassRate, maxBroken, repeat, judge }: SuiteSettings,
  data: readonly Case[] | string,
  standIns: ReadonlyMap<string, string>,
): string {
  const essence = (evaluator: Evaluator): Json =>
    asJson(
      evaluator.kind === "command"
        ? { ...evaluator, name: "", command: evaluator.command.map((word) => standIns.get(word) ?? word) }
        : evaluator,
    );
  const cases =
    typeof data === "string"
      ? data.trimEnd()
      : data.map((one) => [one.name, contentOf({ ...one, evaluators: [] }), one.evaluators.map(essence)]);
  return JSON.stringify([minPassRate, maxBroken, repeat, judge, evaluators.map(essence), cases]);
}

/** Equal for cases that ask and check the same. The order of keys within a cell counts, as a model sees it. */
export function contentOf({ row, spellings = {}, evaluators }: Case): string {
  const sorted = (map: object): unknown => Object.entries(map).sort(([a], [b]) => byText(a, b));
  return JSON.stringify([sorted(row), sorted(spellings), evaluators]);
}

export function commandsOf(evaluators: readonly Evaluator[], cases: readonly Case[]): string[][] {
  return [...evaluators, ...cases.flatMap((one) => one.evaluators)].flatMap((evaluator) =>
    evaluator.kind === "command" ? [evaluator.command] : [],
  );
}
