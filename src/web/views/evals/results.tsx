import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { SuiteRun } from "../../../core/eval/run.js";
import { counted, dollars } from "../../../core/report/amounts.js";
import { verdictOf } from "../../../core/report/sentences.js";
import { freshColumns, type GridColumn, recordedColumn } from "../../../core/results/grid.js";
import { majorOf } from "../../../core/version/version.js";
import type { VersionRuns } from "../../../operations/results/list.js";
import type { CaseListing } from "../../../operations/suites/list-cases.js";
import type { Detail } from "../../../server/page/shapes.js";
import { Button } from "../../parts/button.js";
import { Faults, Select } from "../../parts/fields.js";
import { Await, Empty, Notice } from "../../parts/states.js";
import { useCell } from "../../state/cell.js";
import { type Evaluated, evalsApi } from "../../state/evals.js";
import { asFaults } from "../../state/faults.js";
import { useLoad } from "../../state/live.js";
import { go, promptPath, useQuery } from "../../state/router.js";
import { useCanWrite } from "../../state/workspace.js";
import { Grid } from "./grid.js";
import { Trend } from "./trend.js";
import { type Evaluating, freshRuns } from "./use-evaluation.js";
import { countingRuns, Incomplete, RecordedVerdict, standingIn } from "./verdict.js";

interface ResultsProps {
  detail: Detail;
  listing: CaseListing;
  evaluation: Evaluating;
}

const MOST_VERSIONS = 30;
const MOST_COLUMNS = 6;
const NONE = "none";

export function Results({ detail, listing, evaluation }: ResultsProps): JSX.Element {
  const { name, versions } = detail;
  const { version, against, baselines } = usePair(detail);
  const canWrite = useCanWrite();
  const [report, setReport] = useState<Evaluated>();
  const loaded = useLoad(`${version} ${against} ${listing.digest}`, () => load(name, version, against));
  const isNewestMajor = majorOf(version) === majorOf(versions[0]?.version ?? version);
  const fresh = useCell(freshRuns).filter(
    (run) => run.name === name && (!isNewestMajor || run.suite.digest === listing.digest),
  );
  const latest = fresh.find((run) => run.version === version && run.against?.baseline.version === against);

  const pick = (query: { version: string; against?: string }): void => go(promptPath(name, "evals", query));
  const run = async (): Promise<void> => {
    // Someone may save a version meanwhile, and the results must stay those of this one.
    pick({ version, against: against ?? NONE });
    setReport(await evaluation.run({ references: [`${name}@${version}`], against }));
  };
  return (
    <>
      <div class="eval-bar">
        <Select label="Version" value={version} onChange={(to) => pick({ version: to })}>
          <Versions detail={detail} versions={versions.map((one) => one.version)} />
        </Select>
        <Select
          label="Compared with"
          value={against ?? NONE}
          onChange={(to) => pick({ version, against: to })}
        >
          <option value={NONE}>Nothing</option>
          <Versions detail={detail} versions={baselines} />
        </Select>
        {canWrite && (
          <Button look="primary" icon="play" disabled={evaluation.isBusy} onClick={run}>
            Run
          </Button>
        )}
      </div>
      {evaluation.status}
      <Await loaded={loaded}>
        {({ listed, standing }) => {
          const columns = columnsFor(version, against, listed, fresh);
          const [tested] = columns;
          return (
            <>
              {!evaluation.isBusy && (
                <div role="status">
                  {latest ? (
                    <FreshVerdict run={latest} report={report?.runs.includes(latest) ? report : undefined} />
                  ) : (
                    standing && <RecordedVerdict subject={version} against={against} standing={standing} />
                  )}
                </div>
              )}
              {tested ? (
                <Grid
                  key={`${version} ${against}`}
                  detail={detail}
                  columns={columns}
                  against={against}
                  comparison={latest?.against ?? standing?.pairing}
                  cases={tested.suiteDigest === listing.digest ? listing.rows : []}
                  onRun={canWrite && !evaluation.isBusy ? run : undefined}
                />
              ) : (
                !evaluation.isBusy && (
                  <Empty icon="evals" title={`${version} has not been run on these cases`}>
                    <p>A run asks the model every case, and checks its answers.</p>
                  </Empty>
                )
              )}
              <Trend listed={listed} />
            </>
          );
        }}
      </Await>
    </>
  );
}

/** By default the newest version, beside production's or else the one before it. Only one major can be compared. */
function usePair({ versions, placed }: Detail): { version: string; against?: string; baselines: string[] } {
  const query = useQuery();
  const all = versions.map((one) => one.version);
  const version = all.find((one) => one === query.version) ?? all[0] ?? "";
  const baselines = all.filter((one) => one !== version && majorOf(one) === majorOf(version));
  const production = placed.find(({ tag }) => tag === "production")?.version;
  const wanted = query.against === NONE ? [] : [query.against, production, all[all.indexOf(version) + 1]];
  return { version, against: wanted.find((one) => one && baselines.includes(one)), baselines };
}

async function load(name: string, version: string, against: string | undefined) {
  const newest = await evalsApi.runs(name, { limit: String(MOST_VERSIONS) });
  const older = [version, against].filter((one) => one && !newest.some((other) => other.version === one));
  const listed = [
    newest,
    ...(await Promise.all(older.map((one) => evalsApi.runs(name, { version: one })))),
  ].flat();
  const [own, baseline] = [version, against].map((one) => listed.find((other) => other.version === one));
  return { listed, standing: await standingIn(own, baseline) };
}

/** The version's, its baseline's, and then those of others that had the same cases. None if the version has no run. */
function columnsFor(
  version: string,
  against: string | undefined,
  listed: readonly VersionRuns[],
  fresh: readonly SuiteRun[],
): GridColumn[] {
  const isOfPair = (run: SuiteRun): boolean =>
    run.version === version && run.against?.baseline.version === against;
  const known = [
    ...[...fresh.filter(isOfPair), ...fresh].flatMap(freshColumns),
    ...listed.flatMap((one) =>
      countingRuns(one)
        .slice(0, 1)
        .map((run) => recordedColumn(one.version, run)),
    ),
  ];
  const suiteDigest = known.find((column) => column.version === version)?.suiteDigest;
  return [...new Set([version, against, ...listed.map((one) => one.version)])]
    .flatMap(
      (one) => known.find((column) => column.version === one && column.suiteDigest === suiteDigest) ?? [],
    )
    .slice(0, MOST_COLUMNS);
}

function Versions({ detail, versions }: { detail: Detail; versions: readonly string[] }): JSX.Element {
  const tagsOn = (version: string): string[] =>
    detail.placed.flatMap((one) => (one.version === version ? one.tag : []));
  return (
    <>
      {versions.map((version) => (
        <option key={version} value={version}>
          {[version, ...tagsOn(version)].join(" · ")}
        </option>
      ))}
    </>
  );
}

function FreshVerdict({ run, report }: { run: SuiteRun; report: Evaluated | undefined }): JSX.Element {
  if (run.outcome === "incomplete") return <Incomplete run={run} />;
  const { word, rest } = verdictOf(run);
  return (
    <Notice tone={run.outcome === "passed" ? "good" : "bad"} title={`${word}: ${rest}`}>
      {report && <Spending {...report} />}
    </Notice>
  );
}

function Spending({ calls, cached, cost, remarks }: Evaluated): JSX.Element {
  return (
    <>
      Made {counted(calls, "call")}
      {!!cost && ` for ${dollars(cost)}`}
      {cached > 0 && `, and reused ${counted(cached, "earlier answer")}`}.
      <Faults
        faults={asFaults(
          remarks.filter(({ level }) => level === "warning"),
          "warning",
        )}
      />
    </>
  );
}
