import { expect, test } from "vitest";
import { newRepo } from "./project.js";

test("commands that overlap each keep their own folder, environment, output and exit code", async () => {
  const [ada, bob] = ["Ada", "Bob"].map((name) => newRepo({ GIT_AUTHOR_NAME: name }));
  ada.writePrompt("first", "One.");
  bob.writePrompt("second", "Two.");
  const before = [process.cwd(), { ...process.env }, process.exitCode];

  const running = [ada, bob, ada.with({ PROMPTS_GIT: "none" })].map((repo) =>
    repo.prompts("save", "-m", "Start"),
  );
  expect(await Promise.all(running)).toMatchObject([
    { exit: 0, stdout: expect.stringContaining("first 1.0.0"), stderr: "" },
    { exit: 0, stdout: expect.stringContaining("second 1.0.0"), stderr: "" },
    { exit: 2, stdout: "", stderr: expect.stringContaining("not an engine") },
  ]);
  expect([ada, bob].map((repo) => repo.git("log", "-1", "--format=%an"))).toEqual(["Ada", "Bob"]);
  expect([process.cwd(), { ...process.env }, process.exitCode]).toEqual(before);
});
