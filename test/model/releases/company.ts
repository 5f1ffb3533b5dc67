import { expect } from "vitest";
import { cloneOf, newRemote, type Project } from "../../support/project.js";
import { publish } from "../../support/stories.js";
import { inRepo } from "../team.js";
import type { Told } from "./faces.js";

export const NAMES = ["a", "b"];
export const pathOf = (name: string) => `prompts/${name}.prompt.yaml`;

const PROTECT_MAIN = '#!/bin/sh\n[ "$1" != refs/heads/main ] || [ -n "$IS_MERGE" ]\n';

/** What someone was told will reach applications: a line in a prompt, or a text under a tag. */
type Promised = { name: string; line: string } | { name: string; tag: string; text: string | undefined };

/** Two people and a CI job around a remote. With review, only the host's merges reach its main. */
export class Company {
  /** For each clone, what it was told is not published yet. */
  readonly owed = new Map<Project, Promised[]>();
  /** Each prompt's name and text, as the tip of main has had them. */
  private readonly merged = new Set<string>();

  private constructor(
    readonly remote: Project,
    readonly people: Project[],
    /** Merges pull requests, and runs the release job. */
    readonly host: Project,
    readonly hasReview: boolean,
  ) {}

  static async found(hasReview: boolean) {
    const remote = newRemote({
      ".gitattributes": "*.prompt.yaml merge=union\n",
      "prompts.config.yaml": `releaseBranch: main\n${hasReview ? "review: required\n" : ""}`,
      ...Object.fromEntries(NAMES.map((name) => [pathOf(name), "prompt: |\n  Start.\n"])),
    });
    if (hasReview) remote.write("hooks/update", PROTECT_MAIN, 0o755);
    const host = cloneOf(remote, { user: "Host", env: { IS_MERGE: "1" } });
    await host.ok("save", "--tag", "production");
    await publish(host);
    const company = new Company(
      remote,
      ["Ann", "Ben"].map((user) => cloneOf(remote, { user })),
      host,
      hasReview,
    );
    company.noteMain();
    return company;
  }

  noteMain() {
    for (const name of NAMES) this.merged.add(`${name} ${textOfFile(this.remote, "main", name)}`);
  }

  /** The rule: what was asked is done, or it failed aloud, or it is said to be not published yet. */
  async expectHonest(clone: Project, told: Told, promised: Promised) {
    if (told.ok && !(await this.isKept(promised)) && !isCalledOff(promised, told.words))
      expect(told.notYet, `${JSON.stringify(promised)}\n${told.words}`).toBe(true);
    const replaces = (other: Promised) =>
      "tag" in promised && "tag" in other && other.tag === promised.tag && other.name === promised.name;
    this.owed.set(clone, [...this.owedTo(clone).filter((other) => !replaces(other)), promised]);
  }

  /** A promise ends when it is kept, or when its clone is told that the work is gone. */
  async settle(clone: Project, words = "") {
    const open: Promised[] = [];
    for (const promised of this.owedTo(clone))
      if (!isCalledOff(promised, words) && !(await this.isKept(promised))) open.push(promised);
    this.owed.set(clone, open);
  }

  expectNothingOwed(clone: Project, { words }: Told) {
    expect(this.owedTo(clone), `a push succeeded, and said:\n${words}`).toEqual([]);
  }

  /** No pin or tag can lead to text that main has not had. */
  async expectOnlyReviewed() {
    if (!this.hasReview) return;
    for (const name of NAMES)
      for (const { text } of await versionsIn(this.remote, name))
        expect(this.merged).toContain(`${name} ${text}`);
  }

  private owedTo(clone: Project) {
    return this.owed.get(clone) ?? [];
  }

  private async isKept(promised: Promised) {
    const { name } = promised;
    if ("tag" in promised) return (await textUnder(this.remote, promised.tag, name)) === promised.text;
    return (await versionsIn(this.remote, name)).some(({ text }) => text.includes(promised.line));
  }
}

/** Only words that say the work is gone count: what is held back is still owed. */
function isCalledOff(promised: Promised, words: string) {
  if ("line" in promised)
    return words.includes("Your side is withdrawn") && words.includes(`"${promised.line}" by`);
  const { tag, name } = promised;
  const withdrawn = new RegExp(
    `the tag ${tag}: (local .*\\n +yours: +)?${name} to [^]*Your side is withdrawn`,
  );
  return (
    withdrawn.test(words) ||
    words.includes(`the tag ${tag} did not move ${name} to`) ||
    words.includes(`${tag} stays at ${name} `)
  );
}

const textOf = (file: string) => file.replace("prompt: |", "").trim().replace(/\s+/g, " ");

export function textOfFile(project: Project, commit: string, name: string) {
  return textOf(project.git("show", `${commit}:${pathOf(name)}`));
}

export function versionsIn(project: Project, name: string) {
  return inRepo(project, async (_, { ledger }) => {
    const versions: { id: string; version: string; text: string }[] = [];
    for (const record of (await ledger.record(name)).versions)
      versions.push({ ...record, text: textOf(String(await ledger.file(name, record))) });
    return versions;
  });
}

export async function textUnder(project: Project, tag: string, name: string) {
  const under = await inRepo(project, async (_, store) => [
    ...(await (await store.tag(tag)).assignments()).values(),
  ]);
  const id = under.find((assignment) => assignment.name === name)?.stable.id;
  return (await versionsIn(project, name)).find((version) => version.id === id)?.text;
}
