import { decodeText, toLineFeeds } from "../../base/encoding.js";
import { InvalidError, type Problem } from "../../base/errors.js";
import { LIMITS } from "../../base/limits.js";
import { fragmentPath } from "./names.js";

/** A fragment's file, or why it cannot be read. */
export type FragmentFile = Uint8Array | string | Problem;

/** The fragments of one place, such as the working tree or a commit. */
export class Fragments {
  private readonly texts = new Map<string, string>();

  constructor(
    /** The prompts folder, from the repo's root. */
    readonly dir: string,
    /** By name. */
    readonly files: ReadonlyMap<string, FragmentFile> = new Map(),
  ) {}

  /** From what each include stands for, by name. */
  static ofTexts(texts: ReadonlyMap<string, string>, dir = ""): Fragments {
    return new Fragments(dir, new Map(Array.from(texts, ([name, text]) => [name, fileFor(text)])));
  }

  pathOf(name: string): string {
    return fragmentPath(this.dir, name);
  }

  /** The file's text less its final line end. Throws an `InvalidError` for a file that cannot be read. */
  text(name: string): string | undefined {
    const file = this.files.get(name);
    if (file === undefined) return undefined;
    const text = this.texts.get(name) ?? textOf(file, this.pathOf(name));
    this.texts.set(name, text);
    return text;
  }
}

/** The file of a fragment that stands for exactly this text. */
export function fileFor(text: string): string {
  return `${text}\n`;
}

function textOf(source: FragmentFile, file: string): string {
  if (typeof source !== "string" && "message" in source) throw new InvalidError([source]);
  if (source.length > LIMITS.fileBytes) {
    const message = `the file is larger than ${LIMITS.fileBytes / 1e6} MB`;
    throw new InvalidError([
      { file, message, hint: "keep large data outside it, and pass that as an input" },
    ]);
  }
  const text = typeof source === "string" ? source.replace(/^\ufeff+/, "") : decodeText(source, file);
  return toLineFeeds(text).replace(/\n$/, "");
}
