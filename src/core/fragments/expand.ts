import { InvalidError, type Problem } from "../../base/errors.js";
import { figure, LIMITS } from "../../base/limits.js";
import { nearest } from "../../base/text.js";
import { type Include, includesIn, type Remark } from "../template/scan.js";
import { faultInText } from "../yaml/faults.js";
import type { Fragments } from "./fragments.js";
import { FRAGMENT_SUFFIX, fragmentNameFault } from "./names.js";

/** A text, with each include replaced by what it stands for. */
export interface Expansion {
  written: string;
  text: string;
  inserts: Insert[];
  /** The longest chain of includes in it. */
  depth: number;
}

export interface Insert extends Include {
  name: string;
  file: string;
  /** Where the fragment's text starts in the whole. */
  at: number;
  inner: Expansion;
}

type Place = Pick<Problem, "file" | "line" | "column">;

/** Where something stands: at an offset of the text as written, and from there through these fragments. */
export interface Trail {
  offset: number;
  through: Place[];
}

export class IncludeFault extends Error {
  constructor(
    readonly remark: Omit<Remark, "offset">,
    readonly trail: Trail,
  ) {
    super(remark.message);
  }
}

export const TOO_MUCH_INCLUDED = {
  message: `its includes come to more than ${figure(LIMITS.includedCharacters)} characters`,
  hint: "include less, or pass large data as an input",
};

/** Each fragment is expanded once, however often it is included. */
const expanded = new WeakMap<Fragments, Map<string, Expansion>>();

/** Throws an `IncludeFault`. `chain` names the fragments that lead to this text, itself included. */
export function expand(written: string, fragments: Fragments, chain: readonly string[] = []): Expansion {
  const { includes, unclosed } = includesIn(written);
  // It would swallow the text that follows the include.
  if (unclosed && chain.length > 0) throw faultAt(unclosed.offset, unclosed);

  const expansion: Expansion = { written, text: "", inserts: [], depth: 0 };
  let [taken, included] = [0, 0];
  for (const include of includes) {
    const name = includedName(include);
    const inner = follow(include, name, fragments, chain);
    included += inner.text.length;
    if (included > LIMITS.includedCharacters) throw faultAt(include.offset, TOO_MUCH_INCLUDED);
    expansion.text += written.slice(taken, include.start);
    expansion.inserts.push({
      ...include,
      name,
      file: fragments.pathOf(name),
      at: expansion.text.length,
      inner,
    });
    expansion.text += inner.text;
    expansion.depth = Math.max(expansion.depth, inner.depth + 1);
    taken = include.end;
  }
  expansion.text += written.slice(taken);
  return expansion;
}

/** Where an offset of the whole text was written. */
export function trailTo(offset: number, { inserts }: Expansion): Trail {
  const insert = inserts.findLast(({ at }) => at <= offset);
  if (!insert) return { offset, through: [] };
  const { at, inner, file } = insert;
  const beyond = offset - at - inner.text.length;
  if (beyond >= 0) return { offset: insert.end + beyond, through: [] };
  return extended(trailTo(offset - at, inner), insert, file, inner.written);
}

/** Every fragment that these texts include, directly or not, by name. */
export function includedBy(expansions: Iterable<Expansion>): Map<string, Expansion> {
  const found = new Map<string, Expansion>();
  const queue = new Set(expansions);
  for (const { inserts } of queue) {
    for (const { name, inner } of inserts) {
      found.set(name, inner);
      queue.add(inner);
    }
  }
  return found;
}

/** A problem at the last of these places, which the others include. */
export function problemAlong(places: readonly Place[], remark: Pick<Problem, "message" | "hint">): Problem {
  const includedFrom = places.slice(0, -1).map(({ file, line }) => (line ? `${file}:${line}` : `${file}`));
  const { message, hint } = remark;
  return { ...places.at(-1), message, hint, ...(includedFrom.length > 0 && { includedFrom }) };
}

export function includedName({ argument, offset }: Include): string {
  const name = /^(?:"([^"]*)"|'([^']*)')$/.exec(argument)?.slice(1).join("");
  if (name === undefined) {
    throw faultAt(offset, {
      message: "{% include %} takes a fragment's name in quotes, and nothing else",
      hint: `write {% include "shared/tone" %}; a fragment shares the prompt's variables, and {% if %} can choose between two`,
    });
  }
  const fault = fragmentNameFault(name);
  if (!fault) return name.normalize("NFC");
  throw faultAt(offset, {
    message: `${JSON.stringify(name)} cannot be a fragment's name: ${fault}`,
    hint: "a name starts at the prompts folder, wherever the include stands, as in shared/tone",
  });
}

function follow(include: Include, name: string, fragments: Fragments, chain: readonly string[]): Expansion {
  const { offset } = include;
  const known = expanded.get(fragments) ?? new Map<string, Expansion>();
  expanded.set(fragments, known);
  const longer = [...chain, name];
  const done = known.get(name);
  if (done && longer.length + done.depth <= LIMITS.includeDepth) return done;

  if (chain.includes(name)) {
    const message = `fragments include each other in a cycle: ${longer.join(" → ")}`;
    throw faultAt(offset, { message, hint: "remove one of these includes" });
  }
  if (longer.length > LIMITS.includeDepth) {
    const message = `includes are nested more than ${LIMITS.includeDepth} levels deep`;
    throw faultAt(offset, { message, hint: "merge some of these fragments" });
  }
  const written = read(include, name, fragments);
  try {
    const fault = faultInText(`${written}\n`);
    if (fault) throw faultAt(fault.offset, fault);
    const expansion = expand(written, fragments, longer);
    known.set(name, expansion);
    return expansion;
  } catch (error) {
    if (!(error instanceof IncludeFault)) throw error;
    throw new IncludeFault(error.remark, extended(error.trail, include, fragments.pathOf(name), written));
  }
}

function read({ offset }: Include, name: string, fragments: Fragments): string {
  let text: string | undefined;
  try {
    text = fragments.text(name);
  } catch (error) {
    const [problem] = error instanceof InvalidError ? error.problems : [];
    if (!problem) throw error;
    const { message, hint = "", ...place } = problem;
    throw new IncludeFault({ message, hint }, { offset, through: [place] });
  }
  if (text !== undefined) return text;

  const names = [...fragments.files.keys()];
  const bare = name.replace(FRAGMENT_SUFFIX, "").replace(/\.\w+$/, "");
  const meant = names.find((other) => `/${other}`.endsWith(`/${bare}`)) ?? nearest(bare, names);
  const hint = meant ? `did you mean "${meant}"?` : `write its text in ${fragments.pathOf(bare)}`;
  throw faultAt(offset, { message: `there is no fragment ${name}`, hint });
}

/** A trail within a fragment, as seen from the text that includes it. */
function extended(trail: Trail, { offset }: Include, file: string, written: string): Trail {
  const above = written.slice(0, trail.offset).split("\n");
  const place = { file, line: above.length, column: (above.at(-1)?.length ?? 0) + 1 };
  return { offset, through: [place, ...trail.through] };
}

function faultAt(offset: number, remark: IncludeFault["remark"]): IncludeFault {
  return new IncludeFault(remark, { offset, through: [] });
}
