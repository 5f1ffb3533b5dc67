import { expect, test } from "vitest";
import { playSeed, seedsOr } from "../shrinking.js";
import { ACTIONS, push, releaseJob, type Step, step, withdraw } from "./actions.js";
import { Company } from "./company.js";
import { FACES } from "./faces.js";

const met = new Set<string>();

async function play(steps: Step[], hasReview: boolean) {
  const company = await Company.found(hasReview);
  const turnOf = (next: Step, index: number) => {
    return {
      ...next,
      company,
      clone: company.people[next.at],
      index,
      met: (what: string) => void met.add(what),
    };
  };
  for (const [index, next] of steps.entries()) {
    await ACTIONS[next.action].run(turnOf(next, index));
    company.noteMain();
    await company.expectOnlyReviewed();
    for (const clone of company.people) await company.settle(clone);
  }

  // Whatever state a clone is in, one pull gets it out, and nothing that it was promised is left unspoken.
  for (const at of steps.length > 0 ? company.people.keys() : []) {
    const turn = turnOf({ ...steps[0], at }, steps.length);
    await withdraw(turn);
    expect(await push(turn)).toMatchObject({ ok: true });
    await releaseJob(turn);
  }
  await company.expectOnlyReviewed();
  expect(await company.host.json("doctor")).toMatchObject({ ok: true });
}

test.each(seedsOr("1,2"))(
  "what is asked is done, refused aloud, or said to be not published (seed %i; an even one has review)",
  (seed) => playSeed(step, { seed, length: 70 }, (steps) => play(steps, seed % 2 === 0)),
  900_000,
);

test("came upon every kind of change, on every face", () => {
  const moves = Object.keys(FACES).map((face) => `assign by ${face}`);
  const troubles = ["work held back", "work withdrawn", "a move dropped"];
  expect([...met].sort()).toEqual(["save", "rollback", "squash", "release", ...moves, ...troubles].sort());
});
