import { expect, test } from "vitest";
import { newRepo } from "../support/project.js";

test("with many prompts, status and list follow every change, whatever the clone has noted", async () => {
  const repo = newRepo();
  for (let index = 0; index < 150; index++) repo.writePrompt(`p${index}`, `Number ${index}.`);
  await repo.ok("save", "-m", "First");
  const first = await repo.json("list");
  expect(repo.has(".git/prompts/heads.json")).toBe(true);
  expect(await repo.json("list")).toEqual(first);

  await repo.save("p0", "Changed.");
  await repo.ok("mv", "p1", "moved");
  await repo.ok("delete", "p2", "--yes");
  repo.writePrompt("p3", "Not saved.");
  const look = async () => ({ list: await repo.json("list"), status: await repo.json("status") });
  const noted = await look();
  expect(noted.list).toHaveLength(149);
  expect(noted.list.slice(0, 2)).toMatchObject([{ name: "moved" }, { name: "p0", version: "1.0.1" }]);
  expect(noted.status.prompts.filter(({ state }) => state !== "saved")).toMatchObject([
    { name: "p3", next: "1.0.1" },
  ]);

  repo.write(".git/prompts/heads.json", "cut short [");
  expect(await look()).toEqual(noted);
});
