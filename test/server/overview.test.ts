import { expect, onTestFinished, test } from "vitest";
import { overviewOf, overviewQuery } from "../../src/server/page/overview.js";
import { Repo } from "../../src/store/repo/repo.js";
import { Store } from "../../src/store/store.js";
import { newRepo } from "../support/project.js";

test("the page's list is searched, sorted and cut by the server", async () => {
  const project = newRepo();
  await project.save("support/eu/reply", "Offer a REFUND (in euros) to {{ name }}.", "model: openai/b");
  await project.ok("tag", "assign", "production", "support/eu/reply");
  await project.save("support/triage", "Sort it.", "model: openai/a\ndescription: Finds refunds");
  await project.ok("tag", "assign", "production", "support/triage");
  await project.save("support/triage", "Sort it well.", "model: openai/a\ndescription: Finds refunds");
  await project.with({ GIT_AUTHOR_NAME: "Ada" }).save("supportive", "Be kind.", "");
  project.writePrompt("Zebra", "Never saved");
  const repo = await Repo.open(project.dir);
  onTestFinished(() => repo.git.close());
  const store = await Store.open(repo);
  const list = (query: object) => overviewOf(store, overviewQuery.parse({ files: "true", ...query }));
  const names = async (query: object) => (await list(query)).rows.map(({ name }) => name);

  expect(await list({ rows: "1" })).toMatchObject({
    total: 4,
    found: 4,
    folders: [{ path: "support", prompts: 2 }],
    rows: [{ name: "support/eu/reply", author: "Dev" }],
  });
  expect(await list({ folder: "support" })).toMatchObject({ found: 2, folders: [{ path: "support/eu" }] });
  expect((await list({ q: "refund" })).rows.map(({ excerpt }) => excerpt)).toEqual([
    ["Offer a ", "REFUND", " (in euros) to {{ name }}."],
    undefined,
  ]);
  expect(await names({ q: "(in reply" })).toEqual(["support/eu/reply"]);
  expect(await names({ q: "ada" })).toEqual(["supportive"]);
  expect(await names({ show: "behind" })).toEqual(["support/triage"]);
  expect(await names({ show: "unsaved" })).toEqual(["Zebra"]);
  expect(await names({ sort: "model" })).toEqual([
    "support/triage",
    "support/eu/reply",
    "supportive",
    "Zebra",
  ]);
  expect(await names({ sort: "saved" })).toEqual([
    "supportive",
    "support/triage",
    "support/eu/reply",
    "Zebra",
  ]);
  expect(await names({ sort: "author", rows: "1" })).toEqual(["supportive"]);
});

test("a new server searches by the clone's note, and by what was saved since", async () => {
  const project = newRepo();
  for (let n = 0; n < 120; n++) project.writePrompt(`p${n}`, `Word w${n}x`);
  await project.ok("save", "-m", "Start");
  const search = async (q: string) => {
    const repo = await Repo.open(project.dir);
    onTestFinished(() => repo.git.close());
    const { rows } = await overviewOf(await Store.open(repo), overviewQuery.parse({ q }));
    return rows.map(({ name }) => name);
  };
  expect(await search("w7x")).toEqual(["p7"]);
  expect(project.has(".git/prompts/gists.json")).toBe(true);
  await project.save("p8", "Word w7x");
  expect([await search("w7x"), await search("w8x")]).toEqual([["p7", "p8"], []]);
});
