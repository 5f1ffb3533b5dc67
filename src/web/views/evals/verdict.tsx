import type { ComponentChildren, JSX } from "preact";
import { listOf } from "../../../base/text.js";
import type { SuiteRun } from "../../../core/eval/run.js";
import { counted } from "../../../core/report/amounts.js";
import { errorsOf } from "../../../core/report/findings.js";
import { sectionsOf } from "../../../core/report/sections.js";
import { verdictOf } from "../../../core/report/sentences.js";
import type { Run } from "../../../core/results/run.js";
import { type Standing, standingOf } from "../../../core/results/standing.js";
import type { VersionRuns } from "../../../operations/results/list.js";
import { Notice, type Tone, Wording } from "../../parts/states.js";
import { Time } from "../../parts/time.js";

/** A version's runs that count: with its own model, on the suite that judges it now. */
export function countingRuns(listed: VersionRuns | undefined): Run[] {
  return (listed?.runs ?? []).flatMap(({ cases = [], ...run }) =>
    run.isOwnModel && run.isCurrentSuite ? { ...run, cases } : [],
  );
}

/** A baseline that has been compared with has a run of its own, which tells its digest. */
export function standingIn(own?: VersionRuns, baseline?: VersionRuns): Promise<Standing | undefined> {
  return standingOf(countingRuns(own), baseline?.runs[0]?.digest);
}

const RELATIONS = {
  better: "is better than",
  same: "is as good as",
  worse: "is worse than",
  incomplete: "could not be compared with",
};

interface RecordedProps {
  /** What to call the version. */
  subject: string;
  against: string | undefined;
  standing: Standing;
  action?: ComponentChildren;
}

export function RecordedVerdict({ subject, against, standing, action }: RecordedProps): JSX.Element {
  const { run, pairing } = standing;
  const tally = `passes ${run.passed} of ${counted(run.total, "case")}`;
  const isGood = run.passed === run.total || pairing?.verdict === "better";
  const tone: Tone = pairing?.verdict === "worse" ? "bad" : isGood ? "good" : "warn";
  const title = pairing ? `${subject} ${RELATIONS[pairing.verdict]} ${against}` : `${subject} ${tally}`;
  return (
    <Notice tone={tone} title={title} action={action}>
      {pairing && `It ${tally}, and ${against} passes ${pairing.passed}. `}
      {!!pairing?.broke.length && `Broke: ${listOf(pairing.broke)}. `}
      {!!pairing?.fixed.length && `Fixed: ${listOf(pairing.fixed)}. `}
      {!pairing && against && `It has not been compared with ${against}. `}
      Run by {run.author.name}, <Time at={run.at} />.
    </Notice>
  );
}

/** Such a run is not recorded, so only the tab that made it can tell why. */
export function Incomplete({ run }: { run: SuiteRun }): JSX.Element {
  const { word, rest } = verdictOf(run);
  const causes = sectionsOf([run]).flatMap((section) => errorsOf(section));
  return (
    <Notice tone="bad" title={`${word}: ${rest}`}>
      {causes.slice(0, 3).map(({ label, names }) => (
        <p key={label}>
          <Wording text={label} /> ({listOf(names, 3)})
        </p>
      ))}
    </Notice>
  );
}
