import { relative, resolve } from "node:path";
import { count } from "../../base/text.js";
import { describeInstalled, describeSaved } from "../../operations/codegen/catalog.js";
import { defaultPath, type Language, type TypesState, writeTypes } from "../../operations/codegen/write.js";
import type { Session } from "../terminal/session.js";

interface Flags {
  lang?: Language;
  out?: string;
  installed?: boolean;
  check?: boolean;
}

export async function run(session: Session, names: string[], flags: Flags): Promise<void> {
  const { out, installed, check, lang: language = out?.endsWith(".py") ? "python" : "typescript" } = flags;
  const repo = await session.repo({ fetch: !installed });
  const described = await (installed
    ? describeInstalled(repo, names)
    : describeSaved(await session.store(), names));
  const path = out === undefined ? defaultPath(repo.root, language) : resolve(session.cwd, out);
  const state = writeTypes(described, { path, language, check });

  const prompts = described.map(({ name, majors }) => ({ name, majors: majors.map(({ major }) => major) }));
  await session.print({ file: relative(session.cwd, path), state, prompts }, ({ file }) => {
    const lines: Record<TypesState, string> = {
      written: `Wrote the types of ${count(prompts.length, "prompt")} to ${file}`,
      current: `${file} is up to date`,
      stale: `${file} is out of date: run this again without --check`,
      missing: `${file} is missing: run this again without --check`,
    };
    return lines[state];
  });
  if (state === "stale" || state === "missing") process.exitCode = 1;
}
