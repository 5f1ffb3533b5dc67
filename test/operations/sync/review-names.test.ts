import { describe, expect, test } from "vitest";
import { cloneOf } from "../../support/project.js";
import { publish } from "../../support/stories.js";
import { mergeOnHost, REVIEWED, refused, released, saveAndTag, served } from "./support.js";

async function twoPrompts() {
  const team = await released(REVIEWED);
  for (const text of ["Keep calm.", "Carry on."]) await saveAndTag(team.a, "k", text, "production");
  await publish(team.a);
  team.b.git("pull");
  return team;
}

describe.each([
  ["a deletion", ["delete g --yes"], undefined],
  ["a rename onto a name that was moved away", ["mv g old", "mv k g"], "Carry on."],
])("%s", (_, commands, afterwards) => {
  test("reaches no application until the printed branch is merged", async () => {
    const { remote, a } = await twoPrompts();
    for (const command of commands) await a.ok(...command.split(" "));
    const published = remote.refs();
    const said = await refused(a, "push");
    expect(remote.refs()).toBe(published);
    expect(said).toContain(`git push origin ${a.git("rev-parse", "--short=10", "HEAD")}:`);

    mergeOnHost(remote, a, "--squash");
    await a.ok("push");
    expect(await served(remote, "g:production")).toBe(afterwards);
    expect(await cloneOf(remote).json("doctor")).toMatchObject({ ok: true });
  });

  test("is published by a release job", async () => {
    const { remote, a } = await twoPrompts();
    a.git("switch", "-c", "side");
    for (const command of commands) await a.ok(...command.split(" "));
    mergeOnHost(remote, a, "--squash");
    await cloneOf(remote, { flags: ["--depth=1"] }).ok("save", "--push");
    expect(await served(remote, "g:production")).toBe(afterwards);
  });

  test("can be withdrawn", async () => {
    const { a } = await twoPrompts();
    for (const command of commands) await a.ok(...command.split(" "));
    await a.ok("pull", "--withdraw");
    expect([await served(a, "g:production"), await a.ok("push")]).toEqual(["Two.", "Nothing to push.\n"]);
  });

  test("goes out with a reason, which the ledger keeps", async () => {
    const { remote, a } = await twoPrompts();
    for (const command of commands) await a.ok(...command.split(" "));
    await a.ok("push", "--unreviewed", "A leak");
    expect(await served(remote, "g:production")).toBe(afterwards);
    expect(remote.git("log", "-1", "prompt-versions")).toContain("(published unreviewed by Ann: A leak)");
  });
});

describe("a deletion waits though main has no file by that name", () => {
  test.each([
    [
      "it was published without a review",
      async ({ a }) => {
        await saveAndTag(a, "j", "Urgent.", "production");
        await a.ok("push", "--unreviewed", "An outage");
        return "j";
      },
    ],
    [
      "plain git removed it, which deletes nothing",
      async ({ a }) => {
        a.git("rm", "prompts/k.prompt.yaml");
        a.commitAll("Tidy up");
        a.git("push");
        return "k";
      },
    ],
  ])("as %s", async (_, prepare) => {
    const { remote, a } = await twoPrompts();
    const name = await prepare({ a });
    await a.ok("delete", name, "--yes");
    const said = await refused(a, "push");
    expect(said).toContain(`the deletion of ${name}`);
    expect(said).toContain(`git push origin ${a.git("rev-parse", "--short=10", "HEAD")}:`);
    expect(await served(remote, `${name}:production`)).toBeDefined();

    mergeOnHost(remote, a, "--squash");
    await a.ok("push");
    expect(await served(remote, `${name}:production`)).toBeUndefined();
  });

  test("as its rename is merged, and not yet released", async () => {
    const { remote, a, b } = await twoPrompts();
    b.git("switch", "-c", "side");
    await b.ok("mv", "k", "j");
    mergeOnHost(remote, b, "--squash");
    await a.ok("delete", "k", "--yes");
    await refused(a, "push");
    expect(await served(remote, "k:production")).toBe("Carry on.");
  });
});

test("a rollback by the new name goes out while the rename waits", async () => {
  const { remote, a } = await released(REVIEWED);
  await a.ok("mv", "g", "h");
  await refused(a, "tag", "rollback", "production", "h", "--push");
  expect([await served(remote, "g:production"), await served(remote, "h")]).toEqual(["One.", undefined]);

  await publish(a);
  expect(await served(remote, "h:production")).toBe("One.");
  expect(await a.json("doctor")).toMatchObject({ ok: true });
});

test("the change file of an earlier rename does not stand for a later one", async () => {
  const { a } = await released(REVIEWED);
  await a.ok("mv", "g", "h");
  await a.ok("mv", "h", "g");
  await publish(a);
  await a.ok("mv", "g", "h");
  expect(await refused(a, "push")).toContain("the rename of g");
});

describe("a held edit that a teammate's has overtaken", () => {
  async function overtaken(...before: string[]) {
    const { remote, a, b } = await twoPrompts();
    await saveAndTag(a, "g", "Mine.", "staging");
    if (before.length > 0) await a.ok(...before);
    await b.save("g", "Theirs.");
    await publish(b);
    return { remote, a };
  }

  test("stops no rollback, and is named with its way back", async () => {
    const { remote, a } = await overtaken();
    await a.ok("tag", "rollback", "production", "k", "--dry-run");
    expect(a.git("show", "prompt-versions:versions/g/@1.0.2.yaml")).toContain("Mine.");

    const { exit, stderr } = await a.prompts("tag", "rollback", "production", "k", "--push");
    expect({ exit, stderr }).toEqual({
      exit: 0,
      stderr: expect.stringMatching(/withdrawn.*prompts save g/s),
    });
    expect([await served(remote, "k:production"), await served(remote, "g")]).toEqual([
      "Keep calm.",
      "Theirs.",
    ]);
    expect(a.git("log", "-p", "--glob=refs/prompts/backup")).toContain("Mine.");
    expect(a.read("prompts/g.prompt.yaml")).toContain("Mine.");
  });

  test("stops no push of a rollback that was made earlier", async () => {
    const { remote, a } = await overtaken("tag", "rollback", "production", "k");
    expect(await refused(a, "push")).toMatch(/withdrawn.*prompts save g/s);
    expect(await served(remote, "k:production")).toBe("Keep calm.");
  });
});
