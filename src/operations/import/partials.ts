import { realpathSync, statSync } from "node:fs";
import { dirname, extname, isAbsolute, join, posix, relative, resolve, sep } from "node:path";
import type { Source } from "../../formats/files/texts.js";
import type { Included } from "../../formats/translate/translated.js";
import { promptNameFor } from "./names.js";
import { type Found, nameOfFile, type Read, textOfFile } from "./read-file.js";

/** Finds the files that templates include, and names the fragments that they become. */
export class Partials {
  private readonly included = new Set<string>();
  /** Each fragment's Liquid, as the first prompt to use it had it. */
  private readonly texts = new Map<string, string>();

  constructor(
    private readonly cwd: string,
    private readonly into = "",
  ) {}

  /** A file that another includes is no prompt of its own. */
  isIncluded({ path }: Found): boolean {
    return this.included.has(resolve(this.cwd, path));
  }

  /** A partial may need other Liquid in another prompt, which then gets a fragment of its own. */
  reading(file: Found, read: (include: Source["include"]) => Read): Read {
    const first = read((name) => this.find(name, file, new Set()));
    const differing = fragmentsOf(first).filter(([name, text]) => (this.texts.get(name) ?? text) !== text);
    const own = new Set(differing.length > 0 ? fragmentsOf(first).map(([name]) => name) : []);
    const result = own.size > 0 ? read((name) => this.find(name, file, own)) : first;
    for (const [name, text] of fragmentsOf(result)) this.texts.set(name, text);
    return result;
  }

  private find(
    name: string,
    { path, root, name: prompt }: Found,
    own: ReadonlySet<string>,
  ): Included | undefined {
    const [folder, base, ending] = [posix.dirname(name), posix.basename(name), extname(path)];
    const spellings = [base + ending, `_${base}${ending}`, base].map((one) => join(folder, one));
    // Jinja, whose names have endings, looks from the top folder.
    const file = (extname(name) ? [root, dirname(path)] : [dirname(path), root])
      .flatMap((start) => [start, join(start, "partials")])
      .flatMap((start) => spellings.map((one) => join(start, one)))
      .find((one) => this.liesWithin(one, root));
    if (file === undefined) return undefined;
    this.included.add(resolve(this.cwd, file));
    const short = nameOfFile(relative(root, file).split(sep).join("/")).replace(/(?<=^|\/)_(?=[^/]+$)/, "");
    const named = (wanted: string): string =>
      promptNameFor(posix.join(this.into, wanted).replace(/["{}]/g, "-"));
    const fragment = own.has(named(short)) ? named(`${short}-${prompt.replaceAll("/", "-")}`) : named(short);
    return { source: textOfFile(file, this.cwd), file, fragment };
  }

  /** A template must not bring a file from elsewhere, or a hidden one such as `.env`, into the repo. */
  private liesWithin(file: string, root: string): boolean {
    const path = resolve(this.cwd, file);
    try {
      const inside = relative(realpathSync(resolve(this.cwd, root)), realpathSync(path));
      return (
        statSync(path).isFile() &&
        !isAbsolute(inside) &&
        !inside.split(sep).some((part) => part.startsWith("."))
      );
    } catch {
      return false;
    }
  }
}

function fragmentsOf(read: Read): [string, string][] {
  return "revisions" in read ? read.revisions.flatMap(({ fragments = new Map() }) => [...fragments]) : [];
}
