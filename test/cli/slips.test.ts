// What a newcomer gets wrong must not pass in silence.

import { expect, test } from "vitest";
import { startModel } from "../support/model-server.js";
import { cloneOf, newRemote, newRepo, type Project } from "../support/project.js";

const type = (repo: Project, command: string) => repo.prompts(...command.split(" "));

test.each([
  "tag assign triage production",
  "tag assign triage canary",
  "tag assign triage 1.0.0",
  "tag assign triage",
  "tag assign triage@1.0.0 production",
  "tag promote production triage",
])("`prompts %s` makes no tag of a prompt's name", async (command) => {
  const repo = newRepo();
  await repo.save("triage", "Hi");
  await repo.ok("tag", "assign", "production");
  const before = repo.refs();
  expect(await type(repo, command)).toMatchObject({
    exit: 2,
    stderr: expect.stringMatching(/not a tag\nhint: .* first, as in/),
  });
  expect(repo.refs()).toBe(before);
});

test("a tag may still share a prompt's name, where that is plainly meant", async () => {
  const repo = newRepo();
  await repo.save("sales", "Hi");
  await repo.ok("tag", "assign", "sales", "sales@1");
  await repo.save("support", "Ho");
  await repo.ok("tag", "create", "support");
  await repo.ok("tag", "assign", "support");
  expect([await repo.resolve("sales:sales"), await repo.resolve("support:support")]).toEqual([
    "1.0.0",
    "1.0.0",
  ]);
});

test("a dry run does not claim to have made a tag", async () => {
  const repo = newRepo();
  await repo.save("g", "Hi");
  expect((await type(repo, "tag assign canary --dry-run")).stderr).toContain("would create the tag canary");
});

test("a command that takes the newest version says when the file has moved on", async () => {
  const repo = cloneOf(newRemote());
  repo.write("prompts/tone.fragment.md", "Be kind.");
  await repo.save("g", 'Hi. {% include "tone" %}');
  const expectWarning = async (hint?: string) => {
    for (const command of ["tag assign canary", "tag assign canary g", "render", "render g"]) {
      const { exit, stderr } = await type(repo, command);
      expect(exit).toBe(0);
      if (hint)
        expect(stderr).toContain(`g 1.0.0, which lacks the edit in prompts/g.prompt.yaml\nhint: ${hint}`);
      else expect(stderr).not.toContain("warning");
    }
  };
  await expectWarning();
  repo.write("prompts/g.prompt.yaml", `# A comment\n${repo.read("prompts/g.prompt.yaml")}`);
  await expectWarning();

  repo.write("prompts/tone.fragment.md", "Be brief.");
  await expectWarning("`prompts save g");
  repo.git("switch", "-c", "side");
  await repo.ok("save", "-m", "Brief");
  await expectWarning("versions are made on main");
  for (const command of ["tag assign canary g@1.0.0", "render g:canary", "render g --working"])
    expect((await type(repo, command)).stderr).not.toContain("warning");
});

test("whoever tries an edit hears what a save would warn of", async () => {
  const repo = newRepo((await startModel("OK")).env);
  repo.writePrompt("g", "{{ q }} has {{ q | length }} letters");
  repo.write("prompts/g.eval.yaml", "testData: [{ q: a, expected: OK }]\n");
  const path = "prompts/g.prompt.yaml";
  for (const command of [
    "eval g",
    "run g --var q=a",
    `run ${path} --var q=a`,
    `run ${path} --case 1`,
    `render ${path} --var q=a`,
    "render g --working --var q=a",
  ]) {
    const { exit, stderr } = await type(repo, command);
    expect(exit).toBe(0);
    expect(stderr.match(/unknown filter length/g), command).toHaveLength(1);
  }
});

test("a missing input names the flags that give one", async () => {
  const repo = newRepo((await startModel("OK")).env);
  await repo.save("g", "Hi {{ user.name }}");
  for (const command of ["render", "run"]) {
    expect(await type(repo, `${command} g --var user.name=Ada`)).toMatchObject({
      exit: 4,
      stderr: expect.stringContaining("--var NAME=VALUE (a map or list as JSON)"),
    });
    await repo.ok(command, "g", "--var", 'user={"name":"Ada"}');
  }
});

test("`diff` alone shows every edit, also of a prompt that is called like a tag", async () => {
  const repo = newRepo();
  for (const name of ["a", "b", "c"]) await repo.save(name, "Hi");
  for (const name of ["a", "c", "staging"]) repo.writePrompt(name, "Ho");
  const { exit, stdout } = await type(repo, "diff --exit-code");
  expect(exit).toBe(1);
  expect(stdout.match(/^\w+(?= {2}\S+ → working)/gm)).toEqual(["a", "c", "staging"]);
});

test("a first save on a side branch is not answered with `prompts new`", async () => {
  const repo = cloneOf(newRemote());
  repo.git("switch", "-c", "side");
  expect((await type(repo, "init")).stderr).toContain("this branch is not main");
  await repo.save("g", "Hi");
  for (const command of ["tag assign canary", "diff 1.2.0 2.0.0", "log", "get", "list"]) {
    const { stdout, stderr } = await type(repo, command);
    expect(stdout + stderr, command).toContain("versions are made on main, so merge");
  }
});

test("a path where a name belongs is answered with the name", async () => {
  const repo = newRepo();
  for (const name of ["reply", "support/reply"]) await repo.save(name, "Hi");
  for (const command of ["get", "log", "tag assign canary"])
    expect((await type(repo, `${command} prompts/support/reply.prompt.yaml`)).stderr).toContain(
      "did you mean support/reply?",
    );
});

test("a config that ends in .yml is not passed over in silence", async () => {
  const repo = newRepo();
  await repo.save("g", "Hi");
  repo.write("prompts.config.yml", "gatedTags: [production]\n");
  for (const command of ["tag assign production", "check"])
    expect((await type(repo, command)).stderr).toContain("prompts.config.yml: this file is not read");
});

test("an empty list of one scope does not say that nothing is saved", async () => {
  const repo = newRepo();
  await repo.save("g", "Hi");
  expect(await repo.ok("list", "--scope", "organization")).toBe("No prompt has the scope organization.\n");
});

test.each([
  ["./check.sh", "there is no such file"],
  ["no-such-check.sh", "it is not on the PATH"],
])("a suite's command %s that is missing is told why", async (program, cause) => {
  const repo = newRepo((await startModel("OK")).env);
  repo.writePrompt("g", "{{ q }}");
  repo.write("prompts/g.eval.yaml", `testData: [{ q: a }]\nevaluators: [{ command: [${program}] }]\n`);
  expect(await type(repo, "eval g")).toMatchObject({ exit: 6, stdout: expect.stringContaining(cause) });
});

test.each(["pre-commit", "commit-msg"])("a refusing %s hook's words get no label of ours", async (name) => {
  const repo = newRepo();
  repo.write(
    `.git/hooks/${name}`,
    "#!/bin/sh\necho 'error: no tabs'; echo 'hint: use spaces'; exit 1",
    0o755,
  );
  repo.writePrompt("triage", "Hi");
  const { stderr } = await type(repo, "save -m First");
  expect(stderr).toContain(
    `error: the ${name} hook refused the commit:\n  error: no tabs\n  hint: use spaces\n`,
  );
});

test.each([
  ["gatedTags", "prodution"],
  ["gatedTags", "prod"],
  ["protectedTags", "productoin"],
])("`%s: [%s]` is named by a move of production, and by check", async (setting, typed) => {
  const repo = newRepo();
  repo.write("prompts.config.yaml", `${setting}: [${typed}]\n`);
  await repo.save("triage", "Hi");
  const warning = `${setting} names ${typed}, which is no tag, so it does not guard production`;
  expect((await type(repo, "tag assign production triage")).stderr).toContain(warning);
  expect((await type(repo, "tag assign staging triage")).stderr).not.toContain(typed);
  expect(await type(repo, "check")).toMatchObject({ exit: 0, stderr: expect.stringContaining(warning) });
  expect((await type(repo, "check --strict")).exit).toBe(1);

  repo.write("prompts.config.yaml", `${setting}: [production]\n`);
  await repo.ok("check", "--strict");
});

test("a guarded tag that is yet to be made is no slip", async () => {
  const repo = newRepo();
  repo.write("prompts.config.yaml", "protectedTags: [prod-eu, prod-us, canary]\n");
  await repo.save("triage", "Hi");
  expect((await type(repo, "tag assign prod-eu triage")).stderr).not.toContain("warning");
  await repo.ok("check", "--strict");
});

test("JSON in --var is data where a schema asks for it, and stays as typed in a text", async () => {
  const repo = newRepo();
  const size = { enum: "{{hc:sizes:array}}", description: "{{hc:sizes:array}}" };
  const properties = { size, box: "{{ hc : box : object }}", code: { const: "{{hc:code:string}}" } };
  const tools = [{ name: "pick", parameters: { type: "object", properties } }];
  repo.write("pick.prompt.yaml", JSON.stringify({ prompt: "One of {{hc:sizes:array}}", tools }));
  const render = (...pairs: string[]) =>
    repo.json("render", "pick.prompt.yaml", ...pairs.flatMap((pair) => ["--var", pair]));

  const request = await render("sizes=[1, 2]", 'box={"type": "string"}', "code=[3]");
  expect(request.messages[0].content).toBe("One of [1, 2]");
  expect(request.tools[0].function.parameters.properties).toEqual({
    size: { enum: [1, 2], description: "[1, 2]" },
    box: { type: "string" },
    code: { const: "[3]" },
  });
  const others = await render("sizes=[1,", "box=[1]", "code=3");
  expect(others.tools[0].function.parameters.properties).toMatchObject({ size: { enum: "[1," }, box: "[1]" });
});
