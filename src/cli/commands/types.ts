import { relative, resolve } from "node:path";
import { count } from "../../base/text.js";
import { type Described, describeInstalled, describeSaved } from "../../operations/codegen/catalog.js";
import { knownTargets, type Language, languageOf, rememberTarget } from "../../operations/codegen/targets.js";
import { type TypesState, writeTypes } from "../../operations/codegen/write.js";
import type { Session } from "../terminal/session.js";
import { workingVersions } from "../terminal/working.js";

interface Flags {
  lang?: Language;
  out?: string;
  installed?: boolean;
  working?: boolean;
  check?: boolean;
}

const WORST_FIRST: readonly TypesState[] = ["missing", "stale", "written", "current"];

export async function run(session: Session, names: string[], flags: Flags): Promise<void> {
  const { out, lang, check } = flags;
  const described = await describe(session, names, flags);
  const repo = await session.repo();
  const named =
    out === undefined ? undefined : { path: resolve(session.cwd, out), language: lang ?? languageOf(out) };
  const files = (named ? [named] : knownTargets(repo, lang)).map((target) => ({
    file: relative(session.cwd, target.path),
    state: writeTypes(described, { ...target, check }),
  }));
  if (named && !check && names.length === 0) await rememberTarget(repo, named);

  const [worst] = files.toSorted((a, b) => WORST_FIRST.indexOf(a.state) - WORST_FIRST.indexOf(b.state));
  const prompts = described.map(({ name, majors }) => ({ name, majors: majors.map(({ major }) => major) }));
  await session.print({ ...worst, files, prompts }, (shown) =>
    shown.files.map(({ file, state }) => {
      const lines: Record<TypesState, string> = {
        written: `Wrote the types of ${count(prompts.length, "prompt")} to ${file}`,
        current: `${file} is up to date`,
        stale: `${file} is out of date: run this again without --check`,
        missing: `${file} is missing: run this again without --check`,
      };
      return lines[state];
    }),
  );
  if (worst?.state === "stale" || worst?.state === "missing") process.exitCode = 1;
}

async function describe(session: Session, names: string[], flags: Flags): Promise<Described[]> {
  const working = await workingVersions(session, flags.working, flags.installed ? "--installed" : undefined);
  if (flags.installed) return describeInstalled(await session.repo({ fetch: false }), names);
  working?.requireSound(names);
  return describeSaved(working?.store ?? (await session.store()), names);
}
