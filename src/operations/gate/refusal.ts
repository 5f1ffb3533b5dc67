// What the gate says when it refuses, and how to supply what it lacks.

import { listOf, shellWord } from "../../base/text.js";
import { describeRefusal, type GateRefusal, lacksRun, type MissingRun } from "../../core/results/gate.js";
import { majorOf } from "../../core/version/version.js";
import type { TagEvent, Target } from "../../store/ledger/records.js";
import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import type { Transaction } from "../../store/transaction.js";
import { workingSuiteFor } from "../results/gate-suite.js";
import type { Arrival } from "./arrivals.js";
import { GateError, type Text, type WantedRun } from "./gate-error.js";
import { promptAt, type Refused } from "./judge.js";

const MOST_CASES = 20;

/** Where an eval could find a text once the refusal has taken the write back. */
interface Whereabouts {
  stored: Store;
  /** Whether a text that is not stored is the prompt's working file. */
  isInFile: boolean;
}

export async function refusalOf(
  { store, repo, undo }: Transaction,
  tag: string,
  action: TagEvent["action"],
  refused: readonly Refused[],
): Promise<GateError> {
  // A write that has a file to put back, such as a restore, takes its text away with it.
  const isInFile = action === "save" && repo.face === "cli" && undo.length === 0;
  const whereabouts = { stored: await Store.open(repo), isInFile };
  const { refusals, wanted, notes } = await explainRefusals(store, tag, refused, whereabouts);
  const problem = `nothing has changed, as ${tag} takes a version only if its evals pass:`;
  const message = [problem, ...refusals.flatMap(linesOf)].join("\n  ");
  return new GateError(message, [...notes, ...nextSteps(repo, refusals)].join("\n"), refusals, wanted);
}

export async function explainRefusals(
  store: Store,
  tag: string,
  refused: readonly Refused[],
  { stored, isInFile }: Whereabouts,
): Promise<{ refusals: GateRefusal[]; wanted: WantedRun[]; notes: Set<string> }> {
  const refusals: GateRefusal[] = [];
  const wanted: WantedRun[] = [];
  const notes = new Set<string>();
  for (const { arrival, objection, place } of refused) {
    const { name, target, baseline } = arrival;
    const gateSuite = (await workingSuiteFor(store, name, target.version))?.digest !== place.suite.digest;
    if (gateSuite)
      notes.add(
        `the gate uses ${place.suite.file} as it is${place.files.where}, which is not what this checkout has`,
      );

    if (objection.otherHost !== undefined)
      notes.add(`only a new run at ${objection.otherHost} replaces what was found there`);

    let missing: MissingRun | null = null;
    if (lacksRun(objection)) {
      const subject = await textAt(store, name, target);
      const before = baseline && (await textAt(store, name, baseline));
      const file = isInFile && (await isOnNewestLine(store, arrival)) ? name : undefined;
      const reference = (await storedAs(stored, subject)) ?? file;
      const against = (before && (await storedAs(stored, before))) ?? null;
      if (reference) missing = missingRun(subject, reference, against, gateSuite);
      wanted.push({ subject, baseline: before, place });
    }
    const { version } = target;
    refusals.push({ tag, name, version, against: baseline?.version ?? null, ...objection, missing });
  }
  return { refusals, wanted, notes };
}

async function textAt(store: Store, name: string, target: Target): Promise<Text> {
  return {
    name,
    version: target.version,
    digest: target.digest,
    prompt: await promptAt(store, name, target),
  };
}

function missingRun(
  { prompt }: Text,
  reference: string,
  against: string | null,
  gateSuite: boolean,
): MissingRun {
  const words = [
    `prompts eval ${shellWord(reference)}`,
    ...(against ? [`--against ${shellWord(against)}`] : []),
    ...(prompt.model ? [] : ["--model MODEL"]),
    ...(gateSuite ? ["--gate-suite"] : []),
  ];
  return { reference, against, gateSuite, command: words.join(" ") };
}

/** A restored text is there already, under an earlier number. */
async function storedAs({ ledger }: Store, { name, version, digest }: Text): Promise<string | undefined> {
  const found = (await ledger.record(name))?.versions.filter(
    (one) => one.digest === digest && majorOf(one.version) === majorOf(version),
  );
  const stored = found?.find((one) => one.version === version) ?? found?.at(-1);
  return stored && `${name}@${stored.version}`;
}

/** An eval reads a file as the next version of the newest line, which a fix to an older one is not. */
async function isOnNewestLine({ ledger }: Store, { name, target }: Arrival): Promise<boolean> {
  return (await ledger.record(name))?.versions.find(({ id }) => id === target.id)?.line === undefined;
}

function linesOf(refusal: GateRefusal): string[] {
  const { cases } = refusal;
  const more = cases.length > MOST_CASES ? [`and ${cases.length - MOST_CASES} more`] : [];
  const listed = [...cases.slice(0, MOST_CASES), ...more].map((name) => `  ${name.replace(/\s+/g, " ")}`);
  return [describeRefusal(refusal) + (cases.length > 0 ? ":" : ""), ...listed];
}

function nextSteps(repo: Repo, refusals: readonly GateRefusal[]): string[] {
  const lacking = refusals.filter(lacksRun);
  const commands = lacking.flatMap(({ missing }) => missing?.command ?? []);
  const unsaved = lacking.filter(({ missing }) => !missing).map(({ name }) => name);
  const steps: string[] = [];
  if (commands.length > 0) steps.push(["to supply what is missing, run:", ...commands].join("\n  "));
  if (lacking.length > 0 && repo.face === "cli")
    steps.push(`${commands.length > 0 ? "or " : ""}add --eval, which runs what is missing first`);
  else if (unsaved.length > 0)
    steps.push(`save ${listOf(unsaved)} without the tag, evaluate the version, and then move the tag`);
  return [
    ...steps,
    `${repo.option("skipEvals", "REASON")} moves it all the same, and the tag's log keeps the reason`,
  ];
}
