import { existsSync } from "node:fs";
import { join } from "node:path";
import { ConflictError } from "../../base/errors.js";
import { readIfExists, replaceFile } from "../../store/repo/local-files.js";
import type { Described } from "./catalog.js";
import { python } from "./python.js";
import { typescript } from "./typescript.js";

const LANGUAGES = {
  typescript: { file: "prompts.types.ts", comment: "//", generate: typescript },
  python: { file: "prompt_types.py", comment: "#", generate: python },
};
export type Language = keyof typeof LANGUAGES;

/** It marks a file as ours to overwrite. */
const HEADER = "Written by `prompts types`. Do not edit.";

export type TypesState = "written" | "current" | "stale" | "missing";

/** In `src/` where there is one, since many a tsconfig.json includes nothing else. */
export function defaultPath(root: string, language: Language): string {
  const { file } = LANGUAGES[language];
  const isInSrc = existsSync(join(root, "src")) && !existsSync(join(root, file));
  return join(root, isInSrc ? "src" : "", file);
}

export function writeTypes(
  prompts: readonly Described[],
  { path, language, check }: { path: string; language: Language; check?: boolean },
): TypesState {
  const { comment, generate } = LANGUAGES[language];
  const text = `${comment} ${HEADER}\n${generate(prompts, path)}`;
  const before = readIfExists(path)?.toString().replaceAll("\r\n", "\n");
  if (before === text) return "current";
  if (check) return before === undefined ? "missing" : "stale";
  if (before && !before.includes(HEADER)) {
    throw new ConflictError(`${path} exists, and was not written by \`prompts types\``, {
      hint: "choose another file with --out",
    });
  }
  replaceFile(path, text);
  return "written";
}
