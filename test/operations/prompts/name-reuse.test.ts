import { expect, test } from "vitest";
import { cloneOf, newRemote } from "../../support/project.js";
import { publish } from "../../support/stories.js";

/** A clone whose `g` 1.0.0 is published under `production`. */
async function started(files?: Record<string, string>) {
  const remote = newRemote(files);
  const clone = cloneOf(remote);
  await clone.save("g", "Greet them.");
  await clone.ok("tag", "assign", "production", "g");
  await publish(clone);
  return { remote, clone };
}

async function expectStartedAgain(clone) {
  expect(await clone.resolve("g")).toBe("2.0.0");
  for (const pin of ["g@1.X.X", "g:production"]) expect((await clone.prompts("get", pin)).exit).toBe(3);
}

test.each([
  ["fast-forward", ["--ff-only"]],
  ["merge commit", ["--no-ff", "--no-edit"]],
  ["squash", ["--squash"]],
])("a name that a branch deletes and uses again goes on at the next major, after a %s", async (_, how) => {
  const { clone } = await started();
  clone.git("switch", "-c", "side");
  await clone.ok("delete", "g", "--yes");
  await clone.ok("new", "g", "--prompt", "Sum it up.");
  expect((await clone.json("save", "-m", "Another job")).pending).toMatchObject([{ next: "2.0.0" }]);
  expect((await clone.prompts("check", "--max-bump", "minor")).exit).toBe(1);
  clone.git("switch", "main");
  clone.git("merge", ...how, "side");
  if (how.includes("--squash")) clone.git("commit", "--no-edit");

  await clone.ok("save");
  await expectStartedAgain(clone);
  expect((await clone.json("save")).saved).toEqual([]);
});

test.each([
  ["with", undefined],
  ["without", { "README.md": "" }],
])("so does one whose deletion only git shared, %s a release branch", async (_, files) => {
  const { remote, clone } = await started(files);
  await clone.ok("delete", "g", "--yes");
  clone.git("push");
  const other = cloneOf(remote);
  await other.save("g", "Sum it up.");
  await publish(other);

  await clone.ok("push");
  for (const each of [clone, other]) await expectStartedAgain(each);
});

test("a prompt that a branch renames keeps its versions, though a new one takes its name", async () => {
  const { clone } = await started();
  clone.git("switch", "-c", "side");
  await clone.ok("mv", "g", "h");
  await clone.save("g", "Sum it up.");
  clone.git("switch", "main");
  clone.git("merge", "side");
  await clone.ok("save");
  expect([await clone.resolve("g"), await clone.resolve("h:production")]).toEqual(["2.0.0", "1.0.0"]);
});

test("a deletion that was undone deletes nothing", async () => {
  const { clone } = await started();
  clone.git("switch", "-c", "side");
  await clone.ok("delete", "g", "--yes");
  clone.git("revert", "--no-edit", "HEAD");
  await clone.save("g", "Greet them warmly.");
  clone.git("switch", "main");
  clone.git("merge", "side");
  await clone.ok("save");
  expect(await clone.resolve("g@1")).toBe("1.0.1");
});

test.each(["main", "side"])(
  "a prompt that is renamed, edited and renamed back on %s stays itself",
  async (branch) => {
    const { clone } = await started();
    clone.git("switch", "-C", branch);
    await clone.ok("mv", "g", "h");
    clone.writePrompt("h", "Greet them warmly.");
    clone.commitAll("Warmer");
    await clone.ok("mv", "h", "g");
    clone.git("switch", "main");
    clone.git("merge", branch);
    await clone.ok("save");
    expect([await clone.resolve("g"), await clone.resolve("g:production")]).toEqual(["1.0.1", "1.0.0"]);
  },
);
