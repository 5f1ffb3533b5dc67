import { isFreeName } from "./values.js";

/** Hands out the names that a translation adds, so that none is one of the template's own. */
export class Names {
  private readonly held = new Set<string>();
  /** All that were ever handed out. */
  readonly given = new Set<string>();
  private lent: string[] = [];

  constructor(
    private readonly words: ReadonlySet<string>,
    /** A fragment shares its variables with prompts that it knows nothing of. */
    readonly prefix: string,
  ) {}

  /** A name for good. */
  take(word: string): string {
    const stem = word.startsWith(this.prefix) ? word : this.prefix + word;
    let name = stem;
    for (let n = 2; this.words.has(name) || this.held.has(name) || !isFreeName(name); n++)
      name = `${stem}_${n}`;
    this.held.add(name);
    this.given.add(name);
    return name;
  }

  /** A name until the end of the statement. */
  borrow(word: string): string {
    const name = this.take(word);
    this.lent.push(name);
    return name;
  }

  during(statement: () => void): void {
    const outer = this.lent;
    this.lent = [];
    try {
      statement();
    } finally {
      for (const name of this.lent) this.held.delete(name);
      this.lent = outer;
    }
  }
}
