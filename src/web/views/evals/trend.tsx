import type { JSX } from "preact";
import { dollars, duration, percent } from "../../../core/report/amounts.js";
import type { ListedRun, VersionRuns } from "../../../operations/results/list.js";
import { Panel } from "../../parts/panel.js";

interface Measure {
  title: string;
  of(run: ListedRun): number | null | undefined;
  text(amount: number): string;
  /** The top of the scale, where that is not the highest amount. */
  most?: number;
}

/** None of them grows with the suite. */
const MEASURES: Measure[] = [
  { title: "Pass rate", of: ({ passed, total }) => passed / total, text: percent, most: 1 },
  { title: "Cost of 1,000 answers", of: ({ cost, total }) => cost && (1000 * cost) / total, text: dollars },
  { title: "Median latency", of: ({ latency }) => latency?.median, text: duration },
];

interface Point {
  version: string;
  run: ListedRun;
}

const [WIDTH, TOP, BOTTOM, INSET] = [320, 22, 104, 28];
/** How many points have room for their labels. */
const LABELS = 5;

export function Trend({ listed }: { listed: readonly VersionRuns[] }): JSX.Element | null {
  const points = listed.toReversed().flatMap(({ version, runs }) => {
    const own = runs.filter(({ isOwnModel }) => isOwnModel);
    const run = own.find(({ isCurrentSuite }) => isCurrentSuite) ?? own[0];
    return run ? { version, run } : [];
  });
  if (points.length < 2) return null;
  const suite = points.at(-1)?.run.suiteDigest;
  const isMixed = points.some(({ run }) => run.suiteDigest !== suite);
  return (
    <Panel
      title="Over the versions"
      aside={isMixed && <small class="muted">Hollow: run on other cases</small>}
    >
      <div class="plots">
        {MEASURES.map((measure) => (
          <Plot key={measure.title} measure={measure} points={points} suite={suite} />
        ))}
      </div>
    </Panel>
  );
}

function Plot(props: { measure: Measure; points: Point[]; suite: string | undefined }): JSX.Element {
  const { measure, points, suite } = props;
  const amounts = points.map(({ run }) => measure.of(run));
  const most = measure.most ?? (Math.max(...amounts.map((amount) => amount ?? 0)) || 1);
  const every = Math.ceil(points.length / LABELS);
  const marks = points.flatMap(({ version, run }, at) => {
    const amount = amounts[at];
    if (typeof amount !== "number") return [];
    return {
      version,
      text: measure.text(amount),
      x: INSET + (at * (WIDTH - 2 * INSET)) / (points.length - 1),
      y: BOTTOM - (amount / most) * (BOTTOM - TOP),
      isLabelled: (points.length - 1 - at) % every === 0,
      isHollow: run.suiteDigest !== suite,
    };
  });
  const label = `${measure.title}: ${marks.map(({ version, text }) => `${version} ${text}`).join(", ")}`;
  return (
    <figure class="card padded plot">
      <figcaption class="role">{measure.title}</figcaption>
      {marks.length === 0 ? (
        <p class="muted">Not known for this model</p>
      ) : (
        <svg viewBox={`0 0 ${WIDTH} ${BOTTOM + 20}`} role="img" aria-label={label}>
          <path class="axis" d={`M0 ${BOTTOM}H${WIDTH}`} />
          <polyline points={marks.map(({ x, y }) => `${x},${y}`).join(" ")} />
          {marks.map(({ version, text, x, y, isLabelled, isHollow }) => (
            <g key={version}>
              <circle class={isHollow ? "hollow" : undefined} cx={x} cy={y} r="3.5">
                <title>{`${version}: ${text}`}</title>
              </circle>
              {isLabelled && (
                <>
                  <text class="amount" x={x} y={y - 9}>
                    {text}
                  </text>
                  <text x={x} y={BOTTOM + 16}>
                    {version}
                  </text>
                </>
              )}
            </g>
          ))}
        </svg>
      )}
    </figure>
  );
}
