import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newFolder, ROOT } from "../support/project.js";

test("create takes every field of a prompt, and no other", () => {
  const app = newFolder();
  app.write(
    "app.mts",
    `import type { RepoPrompts } from ${JSON.stringify(join(ROOT, "src/library/repo/types.js"))};
declare const prompts: RepoPrompts;
prompts.create("x", { prompt: "Hi", name: "T", testData: [{ a: 1 }], evaluators: [] });
prompts.update("x", { name: null });
// @ts-expect-error
prompts.create("x", { prompt: "Hi", title: "T" });
`,
  );
  const config = {
    extends: join(ROOT, "tsconfig.json"),
    compilerOptions: { typeRoots: [join(ROOT, "node_modules/@types")] },
    include: ["app.mts"],
  };
  app.write("tsconfig.json", JSON.stringify(config));
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  const result = spawnSync(process.execPath, [tsc, "--project", app.dir], { encoding: "utf8" });
  expect(result).toMatchObject({ status: 0, stdout: "" });
});
