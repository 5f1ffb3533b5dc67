import { NotFoundError, StorageError, UsageError } from "../../base/errors.js";
import { isObject, ownValue, sketch } from "../../base/json.js";
import { listOf, nearest, shellWord } from "../../base/text.js";
import type { Prompt } from "../../core/prompt/types.js";
import {
  INDEX_FILE,
  INDEX_FORMAT,
  type InstalledIndex,
  type InstalledVersion,
} from "../../core/version/installed.js";
import { formatSelector, readSelector } from "../../core/version/reference.js";
import { selectVersion } from "../../core/version/select.js";
import { newest, newestFirst, type Version } from "../../core/version/version.js";
import type { Reader, Reading, Wanted } from "../reader.js";
import type { Settings } from "../settings.js";
import type { InstalledFiles } from "../types.js";
import { matchesDigest } from "./digest.js";

const REINSTALL = "run `prompts install`, and ship the whole folder with the app";

/** Reads the folder that `prompts install` wrote. */
export class InstalledReader implements Reader {
  readonly isLocal = true;

  private constructor(
    private readonly load: (path: string) => unknown,
    private readonly place: string,
    private readonly settings: Settings,
  ) {}

  static async open(
    files: InstalledFiles,
    settings: Settings,
    place = "the installed folder",
  ): Promise<Reader> {
    const reader = new InstalledReader(loaderOf(files), place, settings);
    await reader.index();
    return reader;
  }

  async read(wanted: Wanted): Promise<Reading> {
    const entry = chosen(await this.entriesOf(wanted.name), wanted);
    const stable = { ...structuredClone(versionOf(entry)), prompt: (await this.json(entry.file)) as Prompt };
    if (!(await matchesDigest(stable))) throw this.damaged(entry.file, "does not match its digest");
    return { sides: { stable }, until: Date.now() + this.settings.refreshMs };
  }

  async list(): Promise<Version[]> {
    const all = await this.index();
    return all
      .filter((entry) => entry === newest(all.filter(({ name }) => name === entry.name)))
      .map(versionOf);
  }

  async versions(name: string): Promise<Version[]> {
    return newestFirst(await this.entriesOf(name.normalize())).map(versionOf);
  }

  close(): void {}

  private async entriesOf(name: string): Promise<InstalledVersion[]> {
    const all = await this.index();
    const entries = all.filter((entry) => entry.name === name);
    if (entries.length > 0) return entries;
    const meant = nearest(name, new Set(all.map((entry) => entry.name)));
    throw new NotFoundError(`${name} is not installed`, {
      hint: meant ? `did you mean ${meant}?` : `run \`prompts add ${shellWord(name)}\``,
    });
  }

  private async index(): Promise<InstalledVersion[]> {
    const { format, prompts } = Object(await this.json(INDEX_FILE)) as InstalledIndex;
    if (format > INDEX_FORMAT) {
      const message = `${this.place} is in format ${format}, and this release reads up to format ${INDEX_FORMAT}`;
      throw new StorageError(message, { hint: "upgrade git-prompts" });
    }
    if (Array.isArray(prompts) && prompts.every(isEntry)) return prompts;
    throw this.damaged(INDEX_FILE, "is not a list of installed prompts");
  }

  /** A copy, since what is served gets frozen. */
  private async json(path: string): Promise<unknown> {
    const content = await (async () => this.load(path))().catch((cause) => {
      throw this.damaged(path, `cannot be loaded: ${Object(cause).message ?? cause}`, cause);
    });
    if (content === undefined) throw this.damaged(path, "is missing");
    try {
      return JSON.parse(typeof content === "string" ? content : JSON.stringify(content));
    } catch {
      throw this.damaged(path, "is not JSON");
    }
  }

  private damaged(path: string, fault: string, cause?: unknown): StorageError {
    return new StorageError(`${path} in ${this.place} ${fault}`, { hint: REINSTALL, cause });
  }
}

/** A bundler's glob keys each file by its whole path, so the folder is where the topmost index is. */
function loaderOf(files: InstalledFiles): (path: string) => unknown {
  if (typeof files === "function") return files;
  if (!isObject(files)) {
    throw new UsageError(
      `installed must be the folder's files, or a function that loads one, not ${sketch(files)}`,
      {
        hint: "to read a folder by its path, import openPrompts from git-prompts",
      },
    );
  }
  const [index = INDEX_FILE] = Object.keys(files)
    .filter((path) => `/${path}`.endsWith(`/${INDEX_FILE}`))
    .sort((a, b) => a.length - b.length);
  return (path) => ownValue(files, index.slice(0, -INDEX_FILE.length) + path);
}

function isEntry(entry: InstalledVersion | null): boolean {
  const texts = [entry?.name, entry?.version, entry?.file];
  return texts.every((text) => typeof text === "string") && Array.isArray(entry?.pins);
}

/** A pin means what it was locked to. Else any installed version that fits will do, but never for a tag. */
function chosen(entries: InstalledVersion[], { name, selector }: Wanted): InstalledVersion {
  const asked = formatSelector(selector);
  const isAsked = (pin: string): boolean => {
    const pinned = readSelector(pin);
    return pinned !== undefined && formatSelector(pinned).toLowerCase() === asked.toLowerCase();
  };
  const locked = entries.filter(({ pins }) => pins.some(isAsked));
  const entry =
    selector.kind === "tag"
      ? locked[0]
      : (selectVersion(locked, selector) ?? selectVersion(entries, selector));
  if (entry) return entry;
  const installed = entries.map(({ version, pins }) => `${version} (${pins.join(", ")})`);
  throw new NotFoundError(`${name}${asked} is not installed; there is only ${listOf(installed)}`, {
    hint: `run \`prompts add ${shellWord(name + asked)}\``,
  });
}

function versionOf({ pins: _, source: __, file: ___, ...version }: InstalledVersion): Version {
  return version;
}
