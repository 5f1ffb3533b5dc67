import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { CLI, newRepo, type Project, promptText } from "../support/project.js";

/** The caps turn a runaway into a crash, which no test takes for a refusal. */
function capped({ dir, env }: Project, ...args: string[]) {
  const command = [
    "-c",
    'ulimit -t 60; exec "$@"',
    "sh",
    process.execPath,
    "--max-old-space-size=512",
    CLI,
    ...args,
  ];
  return spawnSync("sh", command, { cwd: dir, env, encoding: "utf8", maxBuffer: 1 << 28 });
}

const withData = (yaml: string) => `prompt: Hi\nmetadata:${yaml}\n`;
const aliases = (leaf: string) =>
  withData(
    `\n  k0: &k0 ${leaf}${Array.from({ length: 12 }, (_, n) => `\n  k${n + 1}: &k${n + 1} [${Array(9).fill(`*k${n}`)}]`).join("")}`,
  );

test.each([
  ["size", () => promptText("x".repeat(10_000_001)), "larger than 10 MB"],
  ["lines", () => `prompt: Hi${"\n".repeat(600_000)}`, "more than 500,000 lines"],
  ["nested lists", () => withData(` ${"[".repeat(1_000_000)}`), "more than 100 levels"],
  ["nested blocks", () => withData(`\n${"- ".repeat(1_000_000)}x`), "more than 100 levels"],
  ["values", () => withData(` [${"1,".repeat(4_000_000)}]`), "holds too much"],
  ["aliases of aliases", () => aliases("x"), "holds too much"],
  ["aliases of a long text", () => aliases("x".repeat(1_000_000)), "holds too much"],
  ["an alias of itself", () => withData(" &a [*a]"), "more than 100 levels"],
  ["nested tags", () => promptText(`${"{% if a %}".repeat(5_000)}${"{% endif %}".repeat(5_000)}`), "100"],
  ["tags", () => promptText("{% if a %}{% endif %}".repeat(100_000)), "20,000"],
  ["one tag", () => promptText(`{% if ${"a or ".repeat(100_000)}a %}{% endif %}`), "5,000"],
])("a file past the limit on %s is refused", (_, content, cause) => {
  const repo = newRepo();
  repo.write("prompts/big.prompt.yaml", content());
  const { status, stderr } = capped(repo, "save", "-m", "Too much");
  expect({ status, stderr }).toMatchObject({
    status: 4,
    stderr: expect.stringMatching(/^error: prompts\/big.*\nhint: /),
  });
  expect(stderr).toContain(cause);
  expect(repo.refs()).toBe("");
});

test.each([
  ["a huge range", "{% for i in (1..999999999) %}{% endfor %}"],
  ["nested loops", `${"{% for i in (1..100) %}".repeat(8)}${"{% endfor %}".repeat(8)}`],
  [
    "a text that doubles",
    '{% assign s = "x" %}{% for i in (1..64) %}{% assign s = s | append: s %}{% endfor %}',
  ],
  [
    "a capture that doubles",
    '{% assign s = "x" %}{% for i in (1..64) %}{% capture s %}{{ s }}{{ s }}{% endcapture %}{% endfor %}{{ s }}',
  ],
  ["a long text in a loop", `{% for i in (1..100000) %}${"x".repeat(100_000)}{% endfor %}`],
])("rendering %s is refused", (_, content) => {
  const repo = newRepo();
  repo.writePrompt("loop", content);
  expect(capped(repo, "render", "prompts/loop.prompt.yaml")).toMatchObject({
    status: 4,
    stdout: "",
    stderr: expect.stringMatching(/^error: .*(limit|characters)/),
  });
});

test("a 2 MB prompt is saved, compared and rendered", () => {
  const repo = newRepo();
  const text = "Some words on a line.\n".repeat(100_000);
  for (const ending of ["{{ one }}", "{{ one }} more"]) {
    repo.write("prompts/long.prompt.yaml", `prompt: |-\n${`${text}${ending}`.replace(/^/gm, "  ")}\n`);
    expect(capped(repo, "save", "-m", ending).status).toBe(0);
  }
  expect(capped(repo, "diff", "1.0.0", "1.0.1").stdout).toContain("+ {{ one }} more");
  expect(capped(repo, "render", "long", "--var", "one=1", "--text").stdout === `${text}1 more\n`).toBe(true);
});
