/**
 * What a run may spend. A call's cost is known only afterwards, so room is held for each call under way as if it
 * were the dearest of its model so far. The first call to a model goes alone.
 */
export class Budget {
  private spent = 0;
  private held = 0;
  private underWay = 0;
  private readonly dearest = new Map<string, number>();
  private waiting: (() => void)[] = [];

  constructor(private readonly most: number) {}

  /** Waits for room. Gives what to call with the cost afterwards, or nothing once the money has run out. */
  async reserve(model: string): Promise<((cost: number | undefined) => void) | undefined> {
    for (;;) {
      const left = this.most - this.spent - this.held;
      const guess = this.dearest.get(model) ?? (this.underWay === 0 ? left : Number.POSITIVE_INFINITY);
      if (left > 0 && guess <= left) return this.hold(model, guess);
      if (this.underWay === 0) return undefined;
      await new Promise<void>((resolve) => this.waiting.push(resolve));
    }
  }

  private hold(model: string, amount: number): (cost: number | undefined) => void {
    this.underWay++;
    this.held += amount;
    return (cost) => {
      this.underWay--;
      this.held = this.underWay === 0 ? 0 : this.held - amount;
      this.spent += cost ?? 0;
      if (cost !== undefined) this.dearest.set(model, Math.max(cost, this.dearest.get(model) ?? 0));
      for (const wake of this.waiting.splice(0)) wake();
    };
  }
}
