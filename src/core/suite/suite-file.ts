import { InvalidError } from "../../base/errors.js";
import type { Json } from "../../base/json.js";
import { childOf, isEmpty, isObject, sketch } from "../../base/json.js";
import { nearest } from "../../base/text.js";
import { Report } from "../parse/report.js";
import { readYaml, type YamlFile } from "../yaml/read.js";
import { HOW_TO_ADD_A_CASE, hasSomethingToCheck, readCases } from "./cases.js";
import { type EvaluatorRules, readEvaluators } from "./evaluators.js";
import { Fields } from "./fields.js";
import { dataFormatOf, pathFromSuite, suitePathsFor } from "./paths.js";
import { type Case, SUITE_LIMITS, type SuiteSettings } from "./suite.js";

/** What the suite's own file says. It has either the cases, or the path of the file with them. */
export interface SuiteFile {
  file: string;
  settings: SuiteSettings;
  cases: Case[];
  data?: { file: string; line: number };
}

const KEYS = ["testData", "evaluators", "minPassRate", "maxBroken", "repeat", "judge", "keepAnswers"];

/** Reads `NAME.eval.yaml`. Throws one `InvalidError` with every fault found. */
export function readSuiteFile(bytes: Uint8Array | string, file: string): SuiteFile {
  const source = readYaml(bytes, file);
  const report: Report = new Report(file, source);
  const fields = Fields.of(source.value ?? {}, [...KEYS, "description", "$schema"], [], report);
  if (!fields) throw new InvalidError(report.errors);
  const minPassRate = fields.number("minPassRate", { least: 0, most: 1 });
  const judge = fields.text("judge")?.trim() || undefined;
  const settings: SuiteSettings = {
    evaluators: readEvaluators(fields.get("evaluators"), ["evaluators"], report, { judge }),
    ...(minPassRate !== undefined && { minPassRate }),
    maxBroken: fields.number("maxBroken", { least: 0, isWhole: true }) ?? 0,
    repeat: fields.number("repeat", { least: 1, most: SUITE_LIMITS.repeat, isWhole: true }) ?? 1,
    ...(judge && { judge }),
    keepAnswers: fields.flag("keepAnswers"),
  };
  const testData = fields.get("testData");
  const data = typeof testData === "string" ? dataPlace(testData, file, source, report) : undefined;
  const cases = typeof testData === "string" ? [] : listedCases(file, source, report, { judge });
  report.throwIfInvalid();
  return { file, settings, cases, ...(data && { data }) };
}

/** Reads the `testData` and `evaluators` of a prompt's file, where they have something to check. */
export function readSuiteInPrompt(bytes: Uint8Array | string, file: string): SuiteFile | undefined {
  const source = readYaml(bytes, file);
  const [testData, written] = [childOf(source.value, "testData"), childOf(source.value, "evaluators")];
  if (!hasSomethingToCheck(source.value)) return undefined;

  const report: Report = new Report(file, source);
  const [suiteFile] = suitePathsFor(file);
  const hint = `move testData and evaluators to ${suiteFile}`;
  // Imports and the APIs write prompts' files, and none of them may get a program run.
  const noCommand = { message: "a prompt's file cannot hold a command", hint };
  const rules = { judge: undefined, suiteFile, noCommand };
  const evaluators = readEvaluators(written, ["evaluators"], report, rules);
  if (typeof testData === "string")
    report.refuse(["testData"], "a prompt's file cannot name a data file", hint);
  const cases = listedCases(file, source, report, rules);
  report.throwIfInvalid();
  return { file, settings: { evaluators, maxBroken: 0, repeat: 1, keepAnswers: false }, cases };
}

/** Other tools have files called `*.eval.yaml` too. */
export function isAnotherTools(value: Json): boolean {
  const isOurs = (key: string): boolean => nearest(key, ["testData", "evaluators"]) !== undefined;
  return isObject(value) && !isEmpty(value) && !Object.keys(value).some(isOurs);
}

/** The data file that a suite names, whatever else is wrong with it. */
export function dataFileOf(value: Json, file: string): string | undefined {
  const written = childOf(value, "testData");
  return typeof written === "string" && dataFormatOf(written) ? pathFromSuite(file, written) : undefined;
}

function dataPlace(written: string, file: string, source: YamlFile, report: Report): SuiteFile["data"] {
  const path = dataFileOf(source.value, file);
  if (path !== undefined) return { file: path, line: source.locate(["testData"]).line };
  const [message, hint] = dataFormatOf(written)
    ? [
        `${sketch(written, 80)} is outside the repo`,
        "put the file in the repo, and give its path from this one",
      ]
    : [
        `${sketch(written, 80)} is no data file`,
        "name a .csv, .tsv, .jsonl, .json or .yaml file, or list the cases",
      ];
  report.error(["testData"], message, hint);
  return undefined;
}

function listedCases(file: string, source: YamlFile, report: Report, rules: EvaluatorRules): Case[] {
  const path = ["testData"];
  const list = childOf(source.value, "testData") ?? [];
  const hasSharedCheck = !isEmpty(childOf(source.value, "evaluators"));
  if (Array.isArray(list)) return readCases({ file, source, path, list }, report, rules, hasSharedCheck);
  report.error(path, `testData must be a list or a file's path, not ${sketch(list)}`, HOW_TO_ADD_A_CASE);
  return [];
}
