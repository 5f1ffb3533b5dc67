import { expect, test } from "vitest";
import { cloneOf, newRemote, newRepo } from "../../support/project.js";
import { SHARED } from "./support.js";

const SHARED_FIELDS = `model: openai/gpt-4o-mini\n${SHARED}`;

/** An app that pins a source's triage: 1.0.0 from before it was shared, and the shared 1.0.1. */
async function pinnedToSource() {
  const remote = newRemote();
  const owner = cloneOf(remote);
  await owner.save("triage", "Sort {{ ticket }}.");
  await owner.save("triage", "Sort {{ ticket }} well.", SHARED_FIELDS);
  await owner.ok("push");
  const app = newRepo();
  await app.ok("add", "acme/triage@1.X.X", "acme/triage@1.0.0", "--source", remote.dir);
  return { owner, app };
}

const versions = (listed: { version: string }[]) => listed.map(({ version }) => version);

test("narrowing the scope takes back no offered version, and keeps later ones private", async () => {
  const { owner, app } = await pinnedToSource();
  await owner.save("triage", "Sort {{ ticket }} secretly.");
  expect(await owner.resolve("triage")).toBe("1.0.2");
  await owner.ok("push");

  await app.ok("install", "--frozen");
  await app.ok("update");
  expect(await app.resolve("acme/triage@1.X.X")).toBe("1.0.1");
  expect(versions(await app.json("log", "acme/triage"))).toEqual(["1.0.1", "1.0.0"]);
  expect(await app.json("list")).toMatchObject([{ name: "acme/triage", version: "1.0.1" }]);
  expect((await app.prompts("get", "acme/triage@1.0.2")).exit).toBe(3);
});

test("a source's tag on a private version is not found, and says why", async () => {
  const { owner, app } = await pinnedToSource();
  await owner.save("triage", "Sort {{ ticket }} secretly.");
  await owner.ok("tag", "assign", "production", "triage");
  await owner.ok("push");

  expect(await app.prompts("get", "acme/triage:production")).toMatchObject({
    exit: 3,
    stdout: "",
    stderr: expect.stringContaining("1.0.2, which the source acme does not offer"),
  });
});

test("a fix on an older line is offered only by its own scope", async () => {
  const { owner, app } = await pinnedToSource();
  await owner.save("triage", "Sort {{ ticket }} for {{ product }}.");
  owner.writePrompt("triage", "Sort {{ ticket }} secretly.");
  await owner.ok("save", "triage", "--base", "1", "-m", "A private fix");
  owner.writePrompt("triage", "Sort {{ ticket }} openly.", SHARED_FIELDS);
  await owner.ok("save", "triage", "--base", "1", "-m", "A shared fix");
  await owner.ok("push");

  expect(versions(await app.json("log", "acme/triage"))).toEqual(["1.0.3", "1.0.1", "1.0.0"]);
});
