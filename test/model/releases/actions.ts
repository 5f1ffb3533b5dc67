import fc from "fast-check";
import { expect } from "vitest";
import type { Project } from "../../support/project.js";
import { byWeight } from "../shrinking.js";
import { tryGit } from "../team.js";
import { type Company, NAMES, pathOf, textOfFile, textUnder, versionsIn } from "./company.js";
import { command, FACES, type Told } from "./faces.js";

export interface Turn extends Step {
  company: Company;
  clone: Project;
  index: number;
  /** Counts what the run has got through, or come upon. */
  met(what: string): void;
}

/** Nothing makes a person run either kind of push, or pull before working. */
export const ACTIONS: Record<string, { weight: number; run(turn: Turn): Promise<void> }> = {
  save: { weight: 5, run: saveLine },
  assign: {
    weight: 5,
    run: async (turn) => moveTag(turn, (await versionsIn(turn.clone, turn.name)).at(-1).version),
  },
  rollback: { weight: 3, run: (turn) => moveTag(turn, undefined) },
  push: { weight: 4, run: async (turn) => void (await push(turn)) },
  pull: { weight: 3, run: async (turn) => void (await hear(turn, await command(turn.clone, "pull"))) },
  withdraw: { weight: 1, run: withdraw },
  gitPush: { weight: 2, run: gitPush },
  gitPull: { weight: 3, run: async ({ clone }) => void clone.git("pull", "--no-rebase") },
  squash: { weight: 3, run: squashMerge },
  handOver: { weight: 2, run: handOver },
  release: { weight: 2, run: releaseJob },
};

const seldom = fc.constantFrom(false, false, true);

export const step = fc.record({
  at: fc.nat(1),
  action: byWeight(ACTIONS),
  name: fc.constantFrom(NAMES[0], ...NAMES),
  tag: fc.constantFrom("production", "production", "staging"),
  face: fc.constantFrom("cli", ...Object.keys(FACES)),
  withTag: seldom,
  withPush: seldom,
  offline: fc.boolean(),
});

export type Step = typeof step extends fc.Arbitrary<infer Value> ? Value : never;

/** Takes in what a clone was told. After a push that succeeded, it is owed nothing, unless a server said what stays. */
async function hear({ company, clone, met }: Turn, told: Told, hasPushed = false) {
  if (told.words.includes("review is required")) met("work held back");
  if (told.words.includes("Your side is withdrawn")) met("work withdrawn");
  if (told.words.includes("did not move")) met("a move dropped");
  await company.settle(clone, told.words);
  if (hasPushed && told.ok && !told.words.includes("is still not published"))
    company.expectNothingOwed(clone, told);
  return told;
}

export async function push(turn: Turn) {
  return hear(turn, await command(turn.clone, "push"), true);
}

export async function withdraw(turn: Turn) {
  expect(await hear(turn, await command(turn.clone, "pull", "--withdraw"))).toMatchObject({ ok: true });
}

/** Every save adds a line of its own, which is also its message. */
async function saveLine(turn: Turn) {
  const { company, clone, name, tag, index, withTag, withPush } = turn;
  const line = `Line ${index}.`;
  const head = clone.git("rev-parse", "HEAD");
  clone.write(pathOf(name), `${clone.read(pathOf(name))}  ${line}\n`);
  const flags = withTag ? ["--tag", tag] : [];
  const told = await command(clone, "save", name, "-m", line, ...flags, withPush && "--push");
  if (clone.git("rev-parse", "HEAD") === head) {
    expect(told).toMatchObject({ ok: false });
    return void clone.git("checkout", ".");
  }
  turn.met("save");
  await company.expectHonest(clone, told, { name, line });
  if (withTag) await company.expectHonest(clone, told, { name, tag, text: textOfFile(clone, "HEAD", name) });
  await hear(turn, told, withPush);
}

async function moveTag(turn: Turn, version: string | undefined) {
  const { company, clone, name, tag, offline } = turn;
  // MCP has no rollback, and never pushes.
  const face = turn.face === "mcp" && !version ? "cli" : turn.face;
  const push = turn.withPush && face !== "mcp";
  const meant = (await versionsIn(clone, name)).find((other) => other.version === version)?.text;
  const told = await FACES[face](clone, { tag, name, version, push, offline });
  // A push that publishes only a part comes after the move is made.
  if (told.ok || (push && /review is required|did not move/.test(told.words))) {
    const text = await textUnder(clone, tag, name);
    // A number is provisional, and a server that pushes fetches before it reads one.
    if (told.ok && version && !(face === "http" && push)) expect(text, told.words).toBe(meant);
    if (told.ok) turn.met(version ? `assign by ${face}` : "rollback");
    await company.expectHonest(clone, told, { name, tag, text });
  }
  await hear(turn, told, push);
}

/** Someone saves, tags, and shares it by git alone. A colleague, who is up to date, then publishes on top. */
async function handOver(turn: Turn) {
  const { company, clone, index } = turn;
  const theirs = { ...turn, clone: company.people.find((other) => other !== clone), index: index + 1000 };
  for (const one of [turn, theirs]) {
    one.clone.git("pull", "--no-rebase");
    await hear(one, await command(one.clone, "pull"));
    await saveLine({ ...one, withTag: one === turn, withPush: false });
    await (company.hasReview ? squashMerge : gitPush)(one);
    company.noteMain();
  }
  await push(theirs);
}

async function gitPush({ company, clone }: Turn) {
  const isAhead = clone.git("rev-list", "origin/main..HEAD") !== "";
  const isPushed = tryGit(clone, "push", "origin", "main");
  if (company.hasReview && isAhead) expect(isPushed).toBe(false);
}

/** The host squashes all of a person's commits onto main, under a message of its own. */
async function squashMerge({ company: { host }, clone, met }: Turn) {
  clone.git("pull", "--no-rebase");
  host.git("pull", "--ff-only");
  host.git("fetch", clone.dir, "HEAD");
  host.git("merge", "--squash", "FETCH_HEAD");
  if (!tryGit(host, "commit", "-m", "Merge a pull request")) return;
  host.git("push");
  met("squash");
}

/** A green job has left applications with all that main has. */
export async function releaseJob({ company: { host, remote, hasReview }, met }: Turn) {
  host.git("pull", "--ff-only");
  const told = await command(host, "save", "--push");
  // Without review, someone may have published an edit that main lacks. With it, nothing can stop the job.
  if (hasReview) expect(told).toMatchObject({ ok: true });
  if (!told.ok) return;
  for (const name of NAMES) {
    const served = (await versionsIn(remote, name)).at(-1).text;
    const lines = textOfFile(remote, "main", name).match(/Line \d+\./g) ?? [];
    for (const line of lines) expect(served, told.words).toContain(line);
  }
  if (told.words.includes("Published")) met("release");
}
