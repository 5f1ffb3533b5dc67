import { cpus } from "node:os";
import {
  benchEveryday,
  benchGrowth,
  benchHugeRepo,
  benchLargeDiff,
  benchManyPrompts,
  benchParts,
} from "./commands.js";
import { benchEvals } from "./evals.js";
import { benchFragments } from "./fragments.js";
import { benchLangWatch } from "./langwatch.js";
import { benchLibrary } from "./library.js";
import type { Figure } from "./measure.js";
import { benchPage } from "./page.js";
import { benchPython } from "./python.js";
import { benchServer } from "./server.js";

const SUITES: Record<string, () => Figure[] | Promise<Figure[]>> = {
  everyday: benchEveryday,
  parts: benchParts,
  langwatch: benchLangWatch,
  library: benchLibrary,
  python: benchPython,
  server: benchServer,
  page: benchPage,
  evals: benchEvals,
  diff: benchLargeDiff,
  fragments: benchFragments,
  growth: benchGrowth,
  many: benchManyPrompts,
  huge: benchHugeRepo,
};

const chosen = process.argv.slice(2);
const unknown = chosen.find((name) => !Object.hasOwn(SUITES, name));
if (unknown) throw new Error(`there is no suite ${unknown}; choose from ${Object.keys(SUITES).join(", ")}`);

console.log(`Node ${process.version} on ${process.platform}, ${cpus().length} × ${cpus()[0]?.model}`);
for (const [suite, measure] of Object.entries(SUITES)) {
  if (chosen.length > 0 && !chosen.includes(suite)) continue;
  console.log(`\n${suite}`);
  for (const { name, ratio, target, atLeast, detail } of await measure()) {
    const isMet = target === undefined || (atLeast ? ratio >= target : ratio <= target);
    const goal = target === undefined ? "" : `${atLeast ? "≥" : "≤"} ${target} ${isMet ? "met" : "MISSED"}`;
    console.log(`  ${name.padEnd(48)} ${ratio.toFixed(2).padStart(6)}  ${goal.padEnd(13)} ${detail}`);
    if (!isMet) process.exitCode = 1;
  }
}
