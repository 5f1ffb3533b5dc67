/** An estimate with its 95% interval. */
export interface Interval {
  mean: number;
  low: number;
  high: number;
}

const Z = 1.959964;

/** Wilson's interval, which stays honest for few cases and for rates near 0 and 1. */
export function passRate(passed: number, total: number): Interval {
  if (total === 0) return { mean: 0, low: 0, high: 1 };
  const mean = passed / total;
  const centre = (passed + Z ** 2 / 2) / (total + Z ** 2);
  const margin = (Z * Math.sqrt(passed * (1 - mean) + Z ** 2 / 4)) / (total + Z ** 2);
  return { mean, low: passed === 0 ? 0 : centre - margin, high: passed === total ? 1 : centre + margin };
}

/** Bonett and Price's interval for the change of a rate that is measured twice on the same cases. */
export function rateDifference(lost: number, gained: number, total: number): Interval {
  if (total === 0) return { mean: 0, low: -1, high: 1 };
  const size = total + 2;
  const centre = (gained - lost) / size;
  const margin = Z * Math.sqrt(((gained + lost + 2) / size - centre ** 2) / size);
  const [low, high] = [Math.max(-1, centre - margin), Math.min(1, centre + margin)];
  return { mean: (gained - lost) / total, low, high };
}

/** McNemar's exact test, one-sided: the chance that a fair coin gives at least that many heads. */
export function chanceOfSplit(heads: number, tails: number): number {
  const throws = heads + tails;
  // In logarithms, since 2 ** -throws is 0 from about a thousand throws on.
  let logTerm = -throws * Math.LN2;
  let chance = 0;
  for (let fewer = 0; fewer <= tails; fewer++) {
    chance += Math.exp(logTerm);
    logTerm += Math.log((throws - fewer) / (fewer + 1));
  }
  return Math.min(1, chance);
}

/** The value that this share of the samples does not exceed. */
export function percentile(samples: readonly number[], share: number): number {
  return samples.toSorted((a, b) => a - b)[Math.ceil(samples.length * share) - 1] ?? 0;
}
