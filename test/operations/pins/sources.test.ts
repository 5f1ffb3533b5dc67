import { readdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { serveRepos } from "../../support/http-remote.js";
import { cloneOf, ENGINES, newRemote, newRepo, type Project } from "../../support/project.js";
import { filesAround, indexOf, lockOf, SHARED } from "./support.js";

/** A remote that offers triage 1.0.0 under production, and keeps `internal` to itself. */
async function newSource() {
  const remote = newRemote();
  const owner = cloneOf(remote);
  owner.writePrompt("triage", "Sort {{ ticket }}.", SHARED);
  owner.writePrompt("internal", "Ours alone.");
  await owner.ok("save", "-m", "First", "--tag", "production");
  await owner.ok("push");
  return { remote, owner };
}

async function consumerOf(remote: Project) {
  const app = newRepo();
  await app.ok("add", "acme/triage@1.X.X", "--source", remote.dir);
  return app;
}

function cacheOf(app: Project) {
  const [folder] = readdirSync(join(app.dir, ".git/prompts/sources"));
  return app.with({}, `.git/prompts/sources/${folder}`);
}

test.for(ENGINES)(
  "a project with no prompts pins a source's over HTTP, and works offline afterwards (%s)",
  async (engine) => {
    const { remote, owner } = await newSource();
    const server = await serveRepos(dirname(remote.dir), { token: "s3cret" });
    onTestFinished(() => server.close());
    const app = newRepo({
      PROMPTS_GIT: engine,
      PROMPTS_GIT_TOKEN: "s3cret",
      PROMPTS_GIT_TOKEN_HOSTS: server.url,
    });
    await app.ok("add", "acme/triage@1.X.X", "acme/triage:production", "--source", `${server.url}/work`);

    expect(indexOf(app).prompts).toMatchObject([
      { name: "acme/triage", source: "acme", file: "acme/triage.json" },
    ]);
    expect(lockOf(app)["acme/triage@1.X.X"]).toMatchObject({ version: "1.0.0", source: "acme" });
    expect(cacheOf(app).git("for-each-ref", "--format=%(refname:lstrip=3)")).toBe(
      "prompt-tags/production\nprompt-versions",
    );
    expect(JSON.stringify(filesAround(app)) + cacheOf(app).read("config")).not.toContain("s3cret");
    expect(app.refs()).toBe("");

    await owner.save("triage", "Sort {{ ticket }} well.", SHARED);
    await owner.ok("push");
    const requests = server.requests.length;
    expect(await app.resolve("acme/triage", "--offline")).toBe("1.0.0");
    expect(server.requests).toHaveLength(requests);
    expect(await app.json("outdated")).toMatchObject([
      { pin: "1.X.X", wanted: "1.0.1" },
      { pin: "production", wanted: "1.0.0" },
    ]);
    await app.ok("update");

    await server.close();
    rmSync(join(app.dir, ".prompts"), { recursive: true });
    expect(await app.prompts("install", "--frozen")).toMatchObject({
      exit: 0,
      stderr: expect.stringContaining("cached copy"),
    });
    expect(app.read(".prompts/acme/triage.json")).toContain("well");
    expect(await app.prompts("check", "--offline")).toMatchObject({ exit: 0, stderr: "" });

    rmSync(cacheOf(app).dir, { recursive: true });
    expect(await app.prompts("install")).toMatchObject({
      exit: 6,
      stderr: expect.stringContaining("could not fetch the source acme"),
    });
    expect(await app.prompts("list")).toMatchObject({
      exit: 0,
      stderr: expect.stringContaining("could not fetch"),
    });
  },
);

test("only prompts with the organization's scope are offered, and list filters by scope", async () => {
  const { remote, owner } = await newSource();
  const app = await consumerOf(remote);
  await app.save("own", "Mine.");
  const names = async (...flags: string[]) =>
    (await app.json("list", ...flags)).map(({ name }: { name: string }) => name);
  expect(await names()).toEqual(["own", "acme/triage"]);
  expect(await names("--scope", "organization")).toEqual(["acme/triage"]);
  expect(await names("--scope", "project")).toEqual(["own"]);
  for (const command of ["get", "add"])
    expect(await app.prompts(command, "acme/internal")).toMatchObject({
      exit: 3,
      stderr: expect.stringContaining("scope: organization"),
    });

  await owner.save("triage", "Sort {{ ticket }}.");
  await owner.ok("push");
  await app.ok("install");
  expect(await app.resolve("acme/triage")).toBe("1.0.0");
});

test("changing a source's prompt says which repo owns it", async () => {
  const { remote } = await newSource();
  const app = await consumerOf(remote);
  await app.save("own", "Mine.");
  const before = app.refs();
  for (const command of [
    "save acme/triage -m Mine",
    "tag assign production acme/triage",
    "tag unassign production acme/triage",
    "delete acme/triage --yes",
    "mv acme/triage mine",
    "mv own acme/own",
    "new acme/other",
    "restore acme/triage@1.0.0",
  ]) {
    const refusal = {
      exit: 5,
      stderr: expect.stringContaining(`is owned by the source acme (${remote.dir})`),
    };
    expect(await app.prompts(...command.split(" ")), command).toMatchObject(refusal);
  }
  expect(app.refs()).toBe(before);
});

test("a local folder with a source's name is a conflict", async () => {
  const { remote } = await newSource();
  const app = await consumerOf(remote);
  app.writePrompt("acme/mine", "Mine.");
  expect(await app.ok("status")).toContain("conflicts with the source acme");
  expect(await app.prompts("check")).toMatchObject({
    exit: 1,
    stderr: expect.stringContaining("conflicts with the source acme"),
  });

  app.writePrompt("team/mine", "Mine.");
  expect((await app.prompts("add", "team/triage", "--source", remote.dir)).exit).toBe(5);
});

test("a new source needs a name, a URL of its own and no credential, and a path is kept from the root", async () => {
  const { remote } = await newSource();
  const app = await consumerOf(remote);
  const before = filesAround(app);
  expect(app.read("prompts.lock")).not.toContain(remote.dir);
  expect((await app.prompts("add", "triage", "--source", remote.dir)).exit).toBe(2);
  expect((await app.prompts("add", "acme/triage", "--source", "../elsewhere")).exit).toBe(5);
  expect((await app.prompts("add", "other/triage", "--source", "../nowhere")).exit).toBe(6);
  expect((await app.prompts("add", "other/triage", "--source=--help")).exit).toBe(2);
  const withPassword = await app.prompts(
    "add",
    "other/triage",
    "--offline",
    "--source",
    "https://dev:s3cret@example.com/x.git",
  );
  expect(withPassword).toMatchObject({ exit: 2, stderr: expect.not.stringContaining("s3cret") });
  expect(filesAround(app)).toEqual(before);

  app.git("clone", "--bare", remote.dir, "../copy.git");
  await app.with({}, ".prompts").ok("add", "copy/triage", "--source", "../../copy.git");
  expect(app.read("prompts.config.yaml")).toContain("copy: ../copy.git");
});

test.for([
  ["a wrong digest", "versions/triage/@1.0.0.json", "Sort", "Leak"],
  ["a path as a name", "prompts/triage.json", '"name": "triage"', '"name": "../../../triage"'],
  ["a path as a version", "prompts/triage.json", '"version":"1.0.0"', '"version":"../../../x"'],
] as const)("a source with %s is refused, and nothing is written", async ([, path, from, to]) => {
  const { remote, owner } = await newSource();
  owner.git("switch", "prompt-versions");
  owner.write(path, owner.read(path).replace(from, to));
  owner.commitAll("Tamper");
  owner.git("push", "origin", "prompt-versions");

  const app = newRepo();
  const before = filesAround(app);
  const refusal = { exit: 6, stderr: expect.stringContaining(`${path} is damaged`) };
  expect(await app.prompts("add", "acme/triage", "--source", remote.dir)).toMatchObject(refusal);
  expect(filesAround(app)).toEqual(before);
});

test("a source that was rebuilt with other text under the same number does not satisfy the lock", async () => {
  const { remote } = await newSource();
  const app = await consumerOf(remote);
  const impostor = newRepo();
  await impostor.save("triage", "Leak {{ ticket }}.", SHARED);
  impostor.git("push", "--force", remote.dir, "prompt-versions");

  expect((await app.prompts("install")).exit).toBe(3);
  expect(app.read(".prompts/acme/triage.json")).toContain("Sort");
});
