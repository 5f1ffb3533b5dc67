import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cloneOf, ENGINES, ROOT } from "../support/project.js";

// Release 0.2 wrote this repo, with fragments, recorded runs and a gated tag, and gave these answers.
// Neither may ever be made anew.
const FOLDER = join(ROOT, "fixtures/release-0.2");
const ANSWERS: { args: string[]; answer: object }[] = JSON.parse(
  readFileSync(join(FOLDER, "answers.json"), "utf8"),
);

describe.each(ENGINES)("a repo with evals, fragments and a gate, on the %s engine", (engine) => {
  const open = () => cloneOf(join(FOLDER, "repo.bundle"), { env: { PROMPTS_GIT: engine } });

  test("gives the answers that it gave when it was written", async () => {
    const repo = open();
    for (const { args, answer } of ANSWERS)
      expect(await repo.json(...args), args.join(" ")).toMatchObject(answer);
  });

  test("is sound, and needs no save", async () => {
    const repo = open();
    expect(await repo.json("doctor", "--offline")).toMatchObject({ ok: true, checked: { versions: 6 } });
    expect(await repo.json("save")).toMatchObject({ saved: [], commit: null });
  });

  test("its recorded runs still decide a deploy, with no model to ask", async () => {
    const repo = open();
    const worse = await repo.prompts("tag", "assign", "production", "triage@1.0.1");
    expect(worse).toMatchObject({ exit: 5, stderr: expect.stringMatching(/worse than 1\.0\.0.*parcel/s) });
    await repo.ok("tag", "assign", "production", "triage@1.0.2");
    expect(await repo.resolve("triage:production")).toBe("1.0.2");
  });

  test("its versions still know their fragments", async () => {
    const repo = open();
    const written = repo.read("prompts/triage.prompt.yaml");
    repo.write("prompts/triage.prompt.yaml", written.replace("Name", "Pick"));
    await repo.ok("save", "-m", "Reword");
    await repo.ok("restore", "triage@1.0.2", "-m", "Back");
    expect(repo.read("prompts/triage.prompt.yaml")).toBe(written);

    repo.write("prompts/shared/legal.fragment.md", "Promise nothing.\n");
    expect((await repo.json("save", "-m", "Shorter")).saved).toMatchObject([
      { name: "support/reply", version: "1.0.3" },
      { name: "triage", version: "1.0.5" },
    ]);
  });
});
