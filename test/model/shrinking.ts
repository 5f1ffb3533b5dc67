import fc from "fast-check";

/** After a failure, how long to look for fewer steps that fail too. */
const SHRINK_MS = Number(process.env.MODEL_SHRINK_SECONDS ?? 120) * 1000;

export function seedsOr(usual: string) {
  return (process.env.MODEL_SEEDS ?? usual).split(",").map(Number);
}

/** The names of the actions, each as often as its weight says. */
export function byWeight(actions: Record<string, { weight: number }>) {
  return fc.constantFrom(
    ...Object.entries(actions).flatMap(([name, { weight }]) => Array(weight).fill(name)),
  );
}

/** Plays a seed's steps once, and fewer of them if that fails. */
export async function playSeed<Step>(
  step: fc.Arbitrary<Step>,
  { seed, length }: { seed: number; length: number },
  play: (steps: Step[]) => Promise<void>,
) {
  const steps = fc.sample(step, { seed, numRuns: length, unbiased: true });
  let deadline = Number.POSITIVE_INFINITY;
  const keepsRules = fc.asyncProperty(fc.array(step, { maxLength: length }), async (some) => {
    // The first play always runs whole. Later ones only shrink a failure, and stop when their time is up.
    if (Date.now() > deadline) return;
    deadline = Math.min(deadline, Date.now() + SHRINK_MS);
    await play(some);
  });
  await fc.assert(keepsRules, { examples: [[steps]], numRuns: 1 });
}
