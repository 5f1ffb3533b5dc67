import { expect, test } from "vitest";
import { cloneOf, newFolder, newRemote, newRepo, type Project } from "../support/project.js";
import { stocked } from "./support.js";

/** What the callback offers at the end of a line. */
async function offered(project: Project, line: string) {
  const { exit, stdout, stderr } = await project.prompts("__complete", "fish", `prompts ${line}`);
  expect({ exit, stderr }).toEqual({ exit: 0, stderr: "" });
  const [kind, ...lines] = stdout.trimEnd().split("\n");
  return kind === "words" ? lines.map((candidate) => candidate.split("\t")[0]) : kind;
}

test("each place on the line offers its own kind of word", async () => {
  const repo = await stocked();
  repo.writePrompt("tray", "Gone soon");
  await repo.ok("save", "-m", "Add");
  await repo.ok("delete", "tray", "--yes");
  repo.writePrompt("trial", "Not saved yet");
  const cases = {
    "save tr": ["triage", "trial"],
    "save -m get ": expect.arrayContaining(["triage"]),
    "save -m ": [],
    "save --tag ": ["production", "staging"],
    "get triage@": ["triage@2.0.0", "triage@1.0.0"],
    "get triage:": ["triage:production", "triage:latest"],
    "get triage ": [],
    "get nothing@": [],
    "diff triage ": ["2.0.0", "1.0.0", "production", "latest"],
    "mv triage ": [],
    "--json tag promote staging p": ["production"],
    "tag assign staging it\\'s triage@1": ["triage@1.0.0"],
    "render --vars ": "files",
    "completion ": ["bash", "zsh", "fish"],
    "help sav": ["save"],
    _: [],
  };
  for (const [line, words] of Object.entries(cases)) expect(await offered(repo, line), line).toEqual(words);
  expect(await repo.ok("--help")).not.toContain("__complete");
});

test("-C is honoured, and a folder that is no repo offers nothing, silently", async () => {
  const repo = newRepo();
  await repo.save("triage", "One");
  const elsewhere = newFolder({ SHOP: repo.dir });
  for (const line of [`-C '${repo.dir}' get t`, "get -C $SHOP t"])
    expect(await offered(elsewhere, line)).toEqual(["triage"]);
  expect(await offered(elsewhere, "get t")).toBe("");
  expect(await offered(elsewhere, "-C missing get t")).toBe("");
});

test("it never fetches, even where any command would", async () => {
  const remote = newRemote();
  const [author, runner] = [cloneOf(remote), cloneOf(remote, { env: { CI: "true" } })];
  await author.save("triage", "One");
  await author.ok("push");
  expect(await offered(runner, "get triage@")).toEqual([]);
  await runner.ok("list");
  expect(await offered(runner, "get triage@")).toEqual(["triage@1.0.0"]);
});

test("an unknown shell is wrong usage", async () => {
  const { exit, stderr } = await newFolder().prompts("completion", "csh");
  expect([exit, stderr]).toEqual([2, expect.stringContaining("bash, zsh and fish")]);
});
