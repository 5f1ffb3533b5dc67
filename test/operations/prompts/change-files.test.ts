import { describe, expect, test } from "vitest";
import { cloneOf, newRemote, type Project } from "../../support/project.js";
import { publish } from "../../support/stories.js";

const G = "prompts/g.prompt.yaml";

/** A clone on the branch `side`, whose `g` 1.0.0 is published under `production`. */
async function onBranch() {
  const remote = newRemote();
  const clone = cloneOf(remote);
  clone.writePrompt("g", "Greet them.");
  clone.writePrompt("k", "Keep calm.");
  await clone.ok("save", "-m", "First", "--tag", "production");
  await publish(clone);
  clone.git("switch", "-c", "side");
  return { remote, clone };
}

/** Merges as a host does that keeps only the pull request's title. */
function squash(clone: Project, branch = "side") {
  clone.git("switch", "main");
  clone.git("merge", "--squash", branch);
  clone.git("commit", "-m", "A new title");
}

const listed = async (clone: Project) =>
  (await clone.json("list")).map(({ name, version }) => `${name} ${version}`);
const textOf = async (clone: Project, reference: string) =>
  (await clone.json("get", reference)).prompt.messages[0].content;

describe("squashed under a new message", () => {
  test.each([
    ["a rename, then an edit", ["mv g h", "edit h"], ["h 1.0.1", "k 1.0.0"]],
    ["a deletion", ["delete g --yes"], ["k 1.0.0"]],
    ["a name that is deleted and used again", ["delete g --yes", "edit g"], ["g 2.0.0", "k 1.0.0"]],
    ["a name that is left and used again", ["mv g h", "edit g"], ["g 2.0.0", "h 1.0.0", "k 1.0.0"]],
    ["two renames", ["mv g h", "edit h", "mv h m"], ["k 1.0.0", "m 1.0.1"]],
    ["a rename and a deletion", ["mv g h", "delete h --yes"], ["k 1.0.0"]],
    ["there and back", ["mv g h", "edit h", "mv h g"], ["g 1.0.1", "k 1.0.0"]],
    ["there, back and there", ["mv g h", "mv h g", "mv g h"], ["h 1.0.0", "k 1.0.0"]],
    ["a deletion that is restored", ["delete g --yes", "restore g", "edit g"], ["g 1.0.1", "k 1.0.0"]],
    ["a new prompt's rename", ["edit n", "mv n m"], ["g 1.0.0", "k 1.0.0", "m 1.0.0"]],
  ])("%s is recorded once, by a shallow job", async (_, steps, expected) => {
    const { remote, clone } = await onBranch();
    for (const [command, ...words] of steps.map((step) => step.split(" "))) {
      if (command === "edit") await clone.save(words[0], "Something else entirely.");
      else await clone.ok(command, ...words);
    }
    expect(clone.git("status", "--porcelain")).toBe("");
    squash(clone);
    clone.git("push");

    const job = cloneOf(remote, { flags: ["--depth=1"], env: { CI: "true" } });
    await job.ok("check", "--strict");
    await job.ok("save", "--push");
    expect(await listed(remote)).toEqual(expected);
    expect(await job.prompts("save")).toEqual({ exit: 0, stdout: "Nothing to save.\n", stderr: "" });
    await job.ok("doctor");
  });

  test("two prompts that swap names keep their own versions, also through later edits", async () => {
    const { clone } = await onBranch();
    for (const [from, to] of ["gt", "kg", "tk"]) await clone.ok("mv", from, to);
    squash(clone);
    await clone.ok("save");
    expect(await textOf(clone, "k:production")).toBe("Greet them.");

    clone.writePrompt("g", "Keep very calm.");
    clone.commitAll("Calmer");
    expect(await clone.json("save")).toMatchObject({
      saved: [{ name: "g", version: "1.0.1" }],
      retirements: [],
    });
  });

  test("a rename is found where the prompt's own commit was rewritten", async () => {
    const { clone } = await onBranch();
    clone.git("switch", "main");
    clone.git("commit", "--amend", "-m", "Reworded");
    clone.git("switch", "-C", "side");
    await clone.ok("mv", "g", "h");
    await clone.save("h", "Something else entirely.");
    squash(clone);
    await clone.ok("save");
    expect(await clone.resolve("h@1")).toBe("1.0.1");
  });

  test("a name that is used again gets no patch while the squash is only staged", async () => {
    const { clone } = await onBranch();
    await clone.ok("delete", "g", "--yes");
    await clone.save("g", "Sum it up.");
    clone.git("switch", "main");
    clone.git("merge", "--squash", "side");
    expect((await clone.json("save", "-m", "Merge")).saved).toMatchObject([{ version: "2.0.0" }]);
  });
});

test("under review, a deletion on the local release branch survives the pull request that it needs", async () => {
  const { remote, clone } = await onBranch();
  clone.git("switch", "main");
  clone.write("prompts.config.yaml", "releaseBranch: main\nreview: required\n");
  clone.commitAll("Review");
  clone.git("push");
  await clone.ok("delete", "g", "--yes");
  await clone.save("g", "Sum it up.");
  clone.git("push", "origin", "HEAD:side");

  const host = cloneOf(remote);
  squash(host, "origin/side");
  expect((await host.json("save")).saved).toMatchObject([{ name: "g", version: "2.0.0" }]);
});

test("a job that is run again for an old commit does not repeat a rename that was taken back", async () => {
  const { clone } = await onBranch();
  await clone.ok("mv", "g", "h");
  squash(clone);
  await clone.ok("save");
  await clone.ok("mv", "h", "g");

  clone.git("switch", "--detach", "HEAD~");
  expect((await clone.json("save")).retirements).toEqual([]);
  expect(await listed(clone)).toEqual(["g 1.0.0", "k 1.0.0"]);
});

test("a clone that stands at a deletion leaves the next prompt of that name alone", async () => {
  const { clone } = await onBranch();
  await clone.ok("delete", "g", "--yes");
  squash(clone);
  await clone.ok("save");
  await clone.save("g", "Sum it up.");

  clone.git("switch", "--detach", "HEAD~");
  await clone.ok("save");
  expect(await clone.resolve("g")).toBe("2.0.0");
});

test("a deletion whose file plain git brought back deletes nothing, and is pointed out", async () => {
  const { clone } = await onBranch();
  await clone.ok("delete", "g", "--yes");
  clone.git("checkout", "main", "--", G);
  clone.commitAll("Keep it");
  clone.writePrompt("g", "Greet them warmly.");
  clone.commitAll("Warmer");
  expect((await clone.prompts("check")).stderr).toMatch(/\.changes\/delete-g-.*deletes g.*\n.*git rm/);

  clone.git("switch", "main");
  clone.git("merge", "side");
  await clone.ok("save");
  expect(await clone.resolve("g@1")).toBe("1.0.1");
});

test("a merge that keeps the edited file of a prompt that a branch deleted keeps the prompt", async () => {
  const { clone } = await onBranch();
  await clone.ok("delete", "g", "--yes");
  clone.git("switch", "main");
  clone.writePrompt("g", "Greet them warmly.");
  clone.commitAll("Warmer");
  expect(() => clone.git("merge", "--squash", "side")).toThrow();
  clone.commitAll("Keep it");

  await clone.ok("save");
  expect(await clone.resolve("g@1")).toBe("1.0.1");
});

test("a damaged change file is named, and nothing is saved", async () => {
  const { clone } = await onBranch();
  await clone.ok("mv", "g", "h");
  clone.write(clone.git("ls-files", "prompts/.changes"), '{ "rename": "g", "to": "../out" }');
  expect(await clone.prompts("save", "--release")).toMatchObject({
    exit: 4,
    stderr: expect.stringContaining("prompts/.changes/rename-g-"),
  });
});

describe("trailers alone", () => {
  test("still count", async () => {
    const { clone } = await onBranch();
    clone.git("mv", G, "prompts/h.prompt.yaml");
    clone.commitAll("Rename\n\nPrompt-Moved: g:h");
    await clone.ok("save", "--release");
    expect(await clone.resolve("h:production")).toBe("1.0.0");
  });

  test("do not count on a side that never had the prompt", async () => {
    const { clone } = await onBranch();
    clone.git("switch", "-C", "side", "main~");
    clone.writePrompt("g", "A namesake.");
    clone.commitAll("Add");
    clone.git("rm", G);
    clone.commitAll("Drop it\n\nPrompt-Deleted: g");
    clone.git("merge", "-s", "ours", "--no-edit", "main");
    expect((await clone.json("save", "--release")).retirements).toEqual([]);
  });
});

describe("a name that is deleted and used again", () => {
  /** The deletion is published, and the new file is only committed and pushed with git. */
  async function usedAgain() {
    const { remote, clone } = await onBranch();
    clone.git("switch", "main");
    const behind = cloneOf(remote);
    await clone.ok("delete", "g", "--yes");
    await publish(clone);
    clone.writePrompt("g", "Sum it up.");
    clone.commitAll("Another job");
    clone.git("push");
    return { remote, clone, behind };
  }

  test("goes on at the next major in a job that knows only the deletion", async () => {
    const job = cloneOf((await usedAgain()).remote, { flags: ["--depth=1"] });
    expect((await job.json("save")).saved).toMatchObject([{ name: "g", version: "2.0.0" }]);
  });

  test("and in a clone whose ledger is behind", async () => {
    const { behind } = await usedAgain();
    behind.git("pull", "origin", "main");
    expect((await behind.json("save")).saved).toMatchObject([{ name: "g", version: "2.0.0" }]);
  });

  test.each([[[]], [["--offline"]]])(
    "gets no version from a clone whose files are behind, with %j",
    async (flags) => {
      const { clone, behind } = await usedAgain();
      await clone.ok("save", "--push");
      await behind.ok("pull");
      behind.write("notes.txt", "");
      behind.commitAll("Other work");

      expect((await behind.json("status", ...flags)).prompts[0]).toMatchObject({
        state: "behind",
        next: null,
      });
      expect((await behind.json("save", ...flags)).saved).toEqual([]);
      behind.writePrompt("g", "Greet them warmly.");
      expect((await behind.prompts("save", "-m", "Warmer", ...flags)).exit).toBe(5);
    },
  );

  test("is known for that where the old prompt's commit was rewritten", async () => {
    const { clone } = await onBranch();
    clone.git("commit", "--amend", "-m", "Reworded");
    clone.git("rm", G);
    clone.commitAll("Drop it\n\nPrompt-Deleted: g");
    clone.writePrompt("g", "Sum it up.");
    clone.commitAll("Another job");
    expect((await clone.json("save", "--release")).saved).toMatchObject([{ version: "2.0.0" }]);
  });
});
