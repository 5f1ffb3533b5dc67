import { lstatSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Location } from "../model/types.js";
import { systemFile } from "../repo/config.js";
import { type Config, isTrue } from "../repo/config-file.js";
import { expandHome, ifPossible, ifPresent, readText, userFile } from "../repo/files.js";
import { type PathTest, pathPattern } from "../repo/glob.js";
import { rootOf } from "../repo/state.js";
import type { Attributes } from "../repo/working-files.js";

function linesOf(file: string): string[] {
  const text = ifPossible(() => readText(file)) ?? "";
  return text.replace(/^\ufeff/, "").split(/\r?\n/);
}

/** `a/b/c` and `a/b/c/` give `a/b/`; a name at the top gives the empty string. */
function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/", path.length - 2) + 1);
}

/** The rules in force in a folder, weakest first. Each folder's file is read once. */
function inherited<Rule>(base: Rule[], read: (folder: string) => Rule[]): (folder: string) => Rule[] {
  const known = new Map<string, Rule[]>();
  return function rulesIn(folder): Rule[] {
    const rules = known.get(folder) ?? [...(folder ? rulesIn(folderOf(folder)) : base), ...read(folder)];
    known.set(folder, rules);
    return rules;
  };
}

export function ignoredPaths(location: Location, config: Config, paths: readonly string[]): string[] {
  const root = rootOf(location);
  const ignoreCase = config.flag("core.ignoreCase") ?? false;
  const read = (file: string, folder = ""): { ignores: boolean; matches: PathTest }[] =>
    linesOf(file)
      .map((line) => line.replace(/(\\.)| +$/g, "$1"))
      .filter((line) => line && !line.startsWith("#"))
      .map((line) => ({
        ignores: !line.startsWith("!"),
        matches: pathPattern(line.replace(/^!/, ""), folder, ignoreCase),
      }));
  const personal = resolve(root, expandHome(config.get("core.excludesFile") ?? userFile("ignore")));
  const rulesIn = inherited(
    [...read(personal), ...read(join(location.commonDir, "info", "exclude"))],
    (folder) => read(join(root, folder, ".gitignore"), folder),
  );

  const folders = new Map([["", false]]);
  const isIgnored = (path: string, isFolder: boolean): boolean => {
    const folder = folderOf(path);
    if (!folders.has(folder)) folders.set(folder, isIgnored(folder.slice(0, -1), true));
    // Nothing inside an ignored folder can be taken back.
    if (folders.get(folder)) return true;
    return rulesIn(folder).findLast((rule) => rule.matches(path, isFolder))?.ignores ?? false;
  };
  return paths.filter((path) => {
    const asFile = isIgnored(path, false);
    if (asFile === isIgnored(path, true)) return asFile;
    return ifPresent(() => lstatSync(join(root, path)))?.isDirectory() ? !asFile : asFile;
  });
}

interface AttributeRule {
  matches: PathTest;
  /** Such as `text`, `-diff`, `!eol` and `eol=lf`. */
  states: string[];
}

// A pattern, which may be in double quotes, and its states.
const ATTRIBUTE_LINE = /^\s*(?:"((?:\\.|[^"\\])*)"|([^\s#!]\S*))(.*)/;

export function attributeReader(location: Location, config: Config): (path: string) => Attributes {
  const root = rootOf(location);
  const ignoreCase = config.flag("core.ignoreCase") ?? false;
  const macros = new Map([["binary", ["-diff", "-merge", "-text"]]]);
  const read = (file: string, folder = ""): AttributeRule[] =>
    linesOf(file).flatMap((line) => {
      const [, quoted, plain, rest] = ATTRIBUTE_LINE.exec(line) ?? [];
      const pattern = plain ?? quoted?.replace(/\\(["\\])/g, "$1");
      const states = rest?.match(/\S+/g) ?? [];
      if (!pattern) return [];
      if (!pattern.startsWith("[attr]")) return { matches: pathPattern(pattern, folder, ignoreCase), states };
      if (folder === "") macros.set(pattern.slice("[attr]".length), states);
      return [];
    });
  const system = isTrue(process.env.GIT_ATTR_NOSYSTEM) ? [] : read(systemFile("gitattributes"));
  const personal = resolve(root, expandHome(config.get("core.attributesFile") ?? userFile("attributes")));
  const rulesIn = inherited([...system, ...read(personal)], (folder) =>
    read(join(root, folder, ".gitattributes"), folder),
  );
  const strongest = read(join(location.commonDir, "info", "attributes"));

  return (path) => {
    const decided = new Set<string>();
    const attributes = new Map<string, string | boolean>();
    const decide = (states: readonly string[]): void => {
      for (const state of states.toReversed()) {
        const [, sign, name = "", value] = /^([-!]?)([^=]*)(?:=(.*))?/.exec(state) ?? [];
        if (decided.has(name)) continue;
        decided.add(name);
        if (sign !== "!") attributes.set(name, sign === "-" ? false : (value ?? true));
        if (attributes.get(name) === true) decide(macros.get(name) ?? []);
      }
    };
    const rules = [...rulesIn(folderOf(path)), ...strongest];
    decide(rules.flatMap((rule) => (rule.matches(path, false) ? rule.states : [])));
    return attributes;
  };
}
