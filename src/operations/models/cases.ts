import { describeProblem, InvalidError, NotFoundError, UsageError } from "../../base/errors.js";
import { asJson, objectIn } from "../../base/json.js";
import { count, shellWord } from "../../base/text.js";
import { EXPECTED } from "../../core/suite/columns.js";
import { caseWithValues } from "../../core/suite/fit.js";
import type { Values } from "../../core/template/values.js";
import { majorOf } from "../../core/version/version.js";
import {
  type Answered,
  answerAsCase,
  hasPlaceForAnswer,
  whyNoCase,
} from "../../formats/providers/answer-as-case.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Resolved } from "../read/resolve.js";
import { appendCase, suiteRows } from "../suites/edit.js";
import { withDraft, workingTree } from "../suites/files.js";
import { casesFor, fitCases, loadSuite } from "../suites/load.js";
import { suitePlaceFor } from "../suites/older-major.js";
import type { Subject } from "./subject.js";

export interface SavedCase {
  name: string;
  file: string;
}

/** The inputs of one case of the suite that judges this version, by the case's number from 1 or its name. */
export async function valuesOfCase(repo: Repo, subject: Subject, wanted: string): Promise<Values> {
  const { store, record, version } = inRepo(subject);
  const current = withDraft(workingTree(repo), subject.draft);
  const { name, files } = await suitePlaceFor(store, record, version.version, current);
  const suite = await loadSuite(repo, name, files);
  if (!suite) {
    throw new NotFoundError(`${subject.name} has no suite`, {
      hint: `run it with values and ${repo.option("saveCase")} to start one`,
    });
  }
  const { cases, file } = suite;
  const found = /^\d+$/.test(wanted) ? cases[Number(wanted) - 1] : undefined;
  const one = found ?? cases.find((each) => each.name === wanted);
  if (!one) {
    throw new NotFoundError(`${file} has no case ${shellWord(wanted)}`, {
      hint: `it has ${count(cases.length, "case")}; give a number from 1, or a case's _name`,
    });
  }
  return casesFor(repo, { ...suite, cases: [one] }, subject.prompt)[0]?.values ?? {};
}

/** Fails where no answer to these values could become a case, so that no call is paid for in vain. */
export async function requireSavable(repo: Repo, subject: Subject, values: Values): Promise<void> {
  const { record, version } = inRepo(subject);
  if (record.versions.some((other) => majorOf(other.version) > majorOf(version.version))) {
    throw new UsageError(
      `${subject.name} ${subject.version} is of an older major, whose suite cannot change`,
      {
        hint: `run ${shellWord(subject.name)} as it is now`,
      },
    );
  }
  if (!hasPlaceForAnswer(subject.prompt)) {
    throw new UsageError(
      `${subject.name} has an input named ${EXPECTED}, so a case has no place for the answer`,
      {
        hint: "rename the input, or write the case by hand",
      },
    );
  }
  const rows = await suiteRows(repo, subject.name);
  const twin = caseWithValues(rows, objectIn(asJson(values)), subject.prompt.inputs);
  if (twin) {
    throw new UsageError(`case ${twin} of ${subject.name} has these values already`, {
      hint: `leave out ${repo.option("saveCase")} to see the answer; to expect another, edit that case`,
    });
  }
}

/** Adds the values to the prompt's suite, with the answer as what is expected. */
export async function saveCase(
  repo: Repo,
  subject: Subject,
  values: Values,
  result: Answered,
): Promise<SavedCase> {
  await requireSavable(repo, subject, values);
  const message = whyNoCase(result);
  if (message) throw new InvalidError([{ message }]);
  const { prompt } = subject;
  const { name, file, suite } = await appendCase(repo, subject.name, answerAsCase(prompt, values, result));
  try {
    fitCases({ ...suite, cases: suite.cases.slice(-1) }, prompt);
  } catch (error) {
    // The suite's evaluators may read columns that only a person can fill.
    if (!(error instanceof InvalidError)) throw error;
    for (const problem of error.problems) repo.warn(describeProblem(problem), problem.hint);
  }
  return { name, file };
}

function inRepo({ name, resolved }: Subject): Resolved {
  if (resolved && resolved.name === resolved.record.name) return resolved;
  throw new UsageError(`${name} is no prompt of this repo's own, so it has no suite here`, {
    hint: "name a prompt in the prompts folder",
  });
}
