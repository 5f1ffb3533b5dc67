import { expect, test } from "vitest";
import { repoWithOlderScan } from "../support/earlier-release.js";
import { connect } from "./support.js";

test("the diff tool compares a version from older rules as save does", async () => {
  const repo = await repoWithOlderScan();
  await repo.save("triage", "Sort {{ ticket }} slowly.");
  const { call } = await connect(repo);
  const { data } = await call("diff_prompt", { idOrHandle: "triage", from: "1.0.0", to: "1.0.1" });
  expect(data).toMatchObject({ bump: "patch", changes: [{ path: "messages[0].content" }] });
});
