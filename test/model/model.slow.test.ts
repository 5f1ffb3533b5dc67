import { describe, expect, test } from "vitest";
import { PromptsError } from "../../src/base/errors.js";
import { ENGINES } from "../support/project.js";
import { ACTIONS, type Step, step } from "./actions.js";
import { expectPublishedKept, expectSavesKept } from "./rules.js";
import { playSeed, seedsOr } from "./shrinking.js";
import { inRepo, newTeam } from "./team.js";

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

  test.each(seedsOr("1,8,10,21"))(
    "keep the rules after each random step (seed %i)",
    async (seed) => {
      await playSeed(step, { seed, length: 80 }, async (steps) => {
        for (const action of await play(steps, engine, seed % 2 === 0)) effective.add(action);
      });
    },
    900_000,
  );

  test("got every action through at least once", () => {
    expect([...effective].sort()).toEqual(Object.keys(ACTIONS).sort());
  });
});
