import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PromptsError } from "../../src/base/errors.js";
import { ENGINES } from "../support/project.js";
import { ACTIONS, type Step, step } from "./actions.js";
import { expectPublishedKept, expectSavesKept } from "./rules.js";
import { inRepo, newTeam } from "./team.js";

const SEEDS = (process.env.MODEL_SEEDS ?? "1,8,21").split(",").map(Number);
const STEPS = 80;
/** After a failure, how long to look for fewer steps that fail too. */
const SHRINK_MS = Number(process.env.MODEL_SHRINK_SECONDS ?? 120) * 1000;

/** Plays the steps in a new team, checks the rules after each, and gives the actions that changed something. */
async function play(steps: Step[], engine: string, hasReleaseBranch: boolean) {
  const team = await newTeam(engine, hasReleaseBranch);
  const effective = new Set<string>();
  try {
    for (const [index, next] of steps.entries()) {
      const clone = team.clones[next.at];
      try {
        const { run } = ACTIONS[next.action];
        if (await inRepo(clone, (repo, store) => run({ ...next, team, clone, repo, store, index })))
          effective.add(next.action);
      } catch (error) {
        if (!(error instanceof PromptsError && ["conflict", "not_found"].includes(error.code))) throw error;
      }
      await expectPublishedKept(team);
      await expectSavesKept(team, clone);
    }
    for (const repo of [team.remote, ...team.clones]) repo.expectSound();
    return effective;
  } finally {
    await team.host.close();
  }
}

describe.each(ENGINES)("three clones on the %s engine", (engine) => {
  const effective = new Set<string>();

  test.each(SEEDS)(
    "keep the rules after each random step (seed %i)",
    async (seed) => {
      const steps = fc.sample(step, { seed, numRuns: STEPS, unbiased: true });
      let deadline = Number.POSITIVE_INFINITY;
      const keepsRules = fc.asyncProperty(fc.array(step, { maxLength: STEPS }), async (some) => {
        // The first play always runs whole. Later ones only shrink a failure, and stop when their time is up.
        if (Date.now() > deadline) return;
        deadline = Math.min(deadline, Date.now() + SHRINK_MS);
        for (const action of await play(some, engine, seed % 2 === 0)) effective.add(action);
      });
      await fc.assert(keepsRules, {
        examples: [[steps]],
        numRuns: 1,
      });
    },
    900_000,
  );

  test("got every action through at least once", () => {
    expect([...effective].sort()).toEqual(Object.keys(ACTIONS).sort());
  });
});
