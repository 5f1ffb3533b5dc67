import { describe, expect, test } from "vitest";
import { cloneOf, type Project } from "../../support/project.js";
import { publish } from "../../support/stories.js";
import { type Change, commitByHand, mend, remove, replace, write } from "../doctor/support.js";
import { refused, released, served } from "./support.js";

/** What a commit from a worktree that lags one save behind does. */
const staleTree: Change = (files) => files.git("read-tree", "-u", "--reset", "HEAD~1");

const DAMAGE: [string, Change, string][] = [
  ["a stale tree", staleTree, "loses the published g 1.0.1"],
  ["a removed record", remove("prompts/g.json"), "loses the published g 1.0.0 and g 1.0.1"],
  ["an unreadable record", write("prompts/g.json", "{"), "loses the published g 1.0.0 and g 1.0.1"],
  ["an edited record", replace("prompts/g.json", "Two.", "Three."), "alters the published g 1.0.1"],
  ["an edited text", replace("versions/g/@1.0.0.json", "One.", "Three."), "alters the published g 1.0.0"],
  ["a removed file", remove("versions/g/@1.0.1.yaml"), "alters the published g 1.0.1"],
];

function damageRemote(remote: Project, change: Change) {
  const careless = cloneOf(remote);
  commitByHand(careless, "prompt-versions", change);
  careless.git("push", "origin", "prompt-versions");
}

describe.each(DAMAGE)("%s", (_, change, words) => {
  test("in the clone is neither pushed nor kept by a pull, until a reset", async () => {
    const { remote, a } = await released();
    commitByHand(a, "prompt-versions", change);
    const published = remote.refs();

    for (const command of ["push", "pull"])
      expect(await refused(a, command)).toContain(`this clone's prompt-versions ${words}\n`);
    await a.ok("pull", "--reset");
    await a.ok("push");
    expect(remote.refs()).toBe(published);
  });

  test("on the remote is refused each time, until doctor's repair", async () => {
    const { remote, a, b } = await released();
    damageRemote(remote, change);

    for (const clone of [a, b])
      for (const command of ["pull", "push"])
        expect(await refused(clone, command)).toContain(`prompt-versions on origin ${words}\n`);
    const late = cloneOf(remote);
    await late.ok("pull");
    await mend(a, "is damaged on origin");
    for (const clone of [b, late]) await clone.ok("pull");
    expect([await served(remote, "g@1.0.0"), await served(remote, "g@1.0.1")]).toEqual(["One.", "Two."]);
  });
});

test("a number is not given twice by the clone that lost it", async () => {
  const { remote, a } = await released();
  commitByHand(a, "prompt-versions", staleTree);
  await a.save("g", "Three.");
  expect(await refused(a, "push")).toContain("alters the published g 1.0.1");

  await a.ok("pull", "--reset");
  await a.ok("save");
  await a.ok("push");
  expect([await served(remote, "g@1.0.1"), await served(remote, "g@1.0.2")]).toEqual(["Two.", "Three."]);
});

test("nor by a clone that came after the loss", async () => {
  const { remote } = await released();
  damageRemote(remote, staleTree);
  const late = cloneOf(remote);
  await late.save("g", "Three.");
  expect(await refused(late, "push")).toContain("has lost g 1.0.1");
});

test("a plain git pull and a save do not make a loss acceptable, and a reset does", async () => {
  const { remote, a } = await released();
  damageRemote(remote, staleTree);
  a.git("pull");
  await a.save("k", "New.");
  expect(await refused(a, "push")).toContain("loses the published g 1.0.1");

  await a.ok("pull", "--reset");
  await a.ok("save", "k");
  await a.ok("push");
});

test("a version that came and went between two pulls is missed too", async () => {
  const { remote, a, b } = await released();
  await a.save("g", "Three.");
  await publish(a);
  damageRemote(remote, staleTree);
  expect(await refused(b, "pull")).toContain("loses the published g 1.0.2");
});

test("renames, deletions, names used again and harmless commits by hand all pass", async () => {
  const { a, b } = await released();
  await a.save("k", "Gone soon.");
  await a.ok("mv", "g", "h");
  await a.ok("delete", "k", "--yes");
  for (const name of ["g", "k"]) await a.save(name, "Another prompt.");
  await a.ok("mv", "h", "j");
  commitByHand(a, "prompt-versions", write("README.md", "Do not edit."));
  await a.ok("push");
  await b.ok("pull");
  expect(await b.resolve("j:production")).toBe("1.0.1");
});
