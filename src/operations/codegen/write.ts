import { ConflictError } from "../../base/errors.js";
import { readIfExists, replaceFile } from "../../store/repo/local-files.js";
import type { Described } from "./catalog.js";
import { python, pythonWithoutClient } from "./python.js";
import type { Target } from "./targets.js";
import { typescript } from "./typescript.js";

const LANGUAGES = {
  typescript: { comment: "//", generate: typescript },
  python: { comment: "#", generate: python },
};

/** It marks a file as ours to overwrite. */
const HEADER = "Written by `prompts types`. Do not edit.";

export type TypesState = "written" | "current" | "stale" | "missing";

export function writeTypes(
  prompts: readonly Described[],
  { path, language, check }: Target & { check?: boolean },
): TypesState {
  const { comment, generate } = LANGUAGES[language];
  const text = `${comment} ${HEADER}\n${generate(prompts, path)}`;
  const before = readIfExists(path)?.toString().replaceAll("\r\n", "\n");
  if (before === text) return "current";
  // Nothing in such a file is out of date, and an upgrade must fail no check.
  if (check && language === "python" && before === `${comment} ${HEADER}\n${pythonWithoutClient(prompts)}`)
    return "current";
  if (check) return before === undefined ? "missing" : "stale";
  if (before && !before.includes(HEADER)) {
    throw new ConflictError(`${path} exists, and was not written by \`prompts types\``, {
      hint: "choose another file with --out",
    });
  }
  replaceFile(path, text);
  return "written";
}
