/** Progress redraws its line after a carriage return. Only lines that were meant to stay are kept. */
export class Messages {
  readonly kept: string[] = [];
  private rest = "";

  constructor(private readonly onLine?: (line: string) => void) {}

  add(text: string): void {
    const lines = (this.rest + text).split(/[\r\n]/);
    this.rest = lines.pop() ?? "";
    for (const line of lines.map((one) => one.trimEnd()).filter(Boolean)) {
      // `Counting objects:  40% (2/5)`, `Enumerating objects: 5, done.`, `Total 3 (delta 0)`
      const progress = /^(?:remote: )?(?:[A-Z][a-z ]+: +\d+(?:%|, done|$)|Total \d|Delta compression)/.test(
        line,
      );
      if (progress) this.onLine?.(line);
      else if (this.kept.length < 200) this.kept.push(line);
    }
  }
}
