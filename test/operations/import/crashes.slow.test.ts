import { expect, test } from "vitest";
import { newRepo } from "../../support/project.js";

test.skipIf(process.platform === "win32")(
  "an import that is killed with its files written is finished by the next",
  async () => {
    const repo = newRepo();
    repo.write("in/one.txt", "One.");
    repo.write(
      ".git/hooks/pre-commit",
      '#!/bin/sh\nrm "$0"\nkill -9 "$(cat .git/importer)"\nexit 1\n',
      0o755,
    );
    const child = repo.start("import", "in");
    repo.write(".git/importer", String(child.pid));
    expect(await new Promise((resolve) => child.on("exit", (_, signal) => resolve(signal)))).toBe("SIGKILL");
    expect([repo.refs(), repo.has("prompts/one.prompt.yaml")]).toEqual(["", true]);

    await repo.ok("import", "in");
    expect(await repo.json("log", "one")).toHaveLength(1);
    expect(repo.git("status", "--porcelain", "prompts")).toBe("");
    repo.expectSound();
  },
);
