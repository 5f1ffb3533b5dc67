import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newRepo, ROOT } from "../../support/project.js";

test.each([
  ["restore g@1.0.0", "main"],
  ["mv g team/h", "main"],
  ["delete g --yes", "main"],
  ["mv g h", "side"],
  ["init --ci github", "main"],
])("`%s` on %s changes nothing, wherever the disk fills up", async (command, branch) => {
  const repo = newRepo();
  repo.write("prompts.config.yaml", "releaseBranch: main\n");
  repo.commitAll("Start");
  await repo.save("g", "Greet them.");
  await repo.save("g", "Greet them warmly.");
  repo.git("switch", "-C", branch);
  const state = () => [
    repo.refs(),
    repo.git("status", "--porcelain"),
    readdirSync(join(repo.dir, "prompts")),
  ];
  const before = state();

  const NODE_OPTIONS = `--require ${JSON.stringify(join(ROOT, "test/store/fault.cjs"))}`;
  let failures = 0;
  for (; ; failures++) {
    const full = repo.built().with({ NODE_OPTIONS, FAULT: "full", FAULT_AT: String(failures + 1) });
    const { exit, stderr } = await full.prompts(...command.split(" "));
    if (exit === 0) break;
    expect({ exit, state: state() }, stderr).toEqual({ exit: 6, state: before });
  }
  expect(failures).toBeGreaterThan(2);
  expect(state()).not.toEqual(before);
});
