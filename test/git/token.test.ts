import { execFileSync } from "node:child_process";
import { dirname } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { isTokenHost } from "../../src/git/repo/token.js";
import { serveRepos } from "../support/http-remote.js";
import { cloneOf, ENGINES, type Env, newRemote, newRepo, type Project } from "../support/project.js";

/** A host that offers `triage`, but only for this password. So a read that works shows what was sent. */
async function guardedSource(token: string) {
  const remote = newRemote();
  const owner = cloneOf(remote);
  await owner.save("triage", "Sort {{ ticket }}.", "scope: organization");
  await owner.ok("push");
  const server = await serveRepos(dirname(remote.dir), { token });
  onTestFinished(() => server.close());
  return server.url;
}

function appUsing(host: string, env: Env) {
  const app = newRepo({ PROMPTS_GIT_TOKEN: "s3cret", ...env });
  app.write("prompts.config.yaml", `sources:\n  acme: ${host}/work\n`);
  return app;
}

describe.each(ENGINES)("%s engine", (engine) => {
  test("a source gets the token only on the own remote's origin, or on a listed host", async () => {
    const host = await guardedSource("s3cret");
    const app = appUsing(host, { PROMPTS_GIT: engine });
    const refused = { exit: 6, stderr: expect.stringContaining(`add ${host} to PROMPTS_GIT_TOKEN_HOSTS`) };
    expect(await app.prompts("resolve", "acme/triage")).toMatchObject(refused);

    const elsewhere = await serveRepos(dirname(newRemote().dir));
    onTestFinished(() => elsewhere.close());
    app.git("remote", "add", "origin", `${elsewhere.url}/work`);
    expect(await app.prompts("resolve", "acme/triage")).toMatchObject(refused);
    expect(await app.with({ PROMPTS_GIT_TOKEN_HOSTS: new URL(host).host }).resolve("acme/triage")).toBe(
      "1.0.0",
    );

    const neighbour = appUsing(host, { PROMPTS_GIT: engine });
    neighbour.git("remote", "add", "origin", "short:work");
    neighbour.git("config", `url.${host}/.insteadOf`, "short:");
    expect(await neighbour.resolve("acme/triage")).toBe("1.0.0");
  });
});

test("a source that does not get the token keeps its own credential helper", async () => {
  const app = appUsing(await guardedSource("its-own"), {});
  app.git("config", "--global", "credential.helper", "!f() { echo username=dev; echo password=its-own; }; f");
  expect(await app.resolve("acme/triage")).toBe("1.0.0");
});

describe("without git, another user's repo", () => {
  /** Only root can give a folder away, so anyone else plays another user. */
  function asStranger(app: Project) {
    const me = process.geteuid();
    if (me === 0) execFileSync("chown", ["-R", "1234", app.dir]);
    else onTestFinished(vi.spyOn(process, "geteuid").mockReturnValue(me + 1).mockRestore);
    return app.with({ PATH: "" });
  }

  async function foreignApp() {
    const host = await guardedSource("s3cret");
    const app = appUsing(host, {});
    await app.save("greet", "Hello.");
    app.git("remote", "add", "origin", `${host}/work`);
    app.git("config", "safe.directory", "*");
    app.writePrompt("greet", "Hello again.");
    return { app, stranger: asStranger(app) };
  }

  test("is read, but is not written and cannot direct the token, whatever its own config says", async () => {
    const { stranger } = await foreignApp();
    for (const command of ["save -m Again", "tag create beta", "pull", "push"]) {
      const { stderr } = await stranger.prompts(...command.split(" "));
      expect(stderr, command).toMatch(/belongs to user \d+.*\[safe\] directory = /s);
    }
    expect(await stranger.with({ CI: "1" }).resolve("greet")).toBe("1.0.0");
    expect((await stranger.prompts("resolve", "acme/triage")).stderr).toContain("PROMPTS_GIT_TOKEN_HOSTS");
  });

  test("is trusted where the user's config names it, as in git", async () => {
    const { app, stranger } = await foreignApp();
    const trusting = (...entries: string[]) =>
      stranger.with({ GIT_CONFIG_PARAMETERS: entries.map((entry) => `'safe.directory=${entry}'`).join(" ") });
    const cases = [
      [[app.dir], true],
      [["*"], true],
      [[`${dirname(app.dir)}/*`], true],
      [[dirname(app.dir)], false],
      [[`${app.dir.slice(0, -1)}/*`], false],
      [["*", ""], false],
    ] as const;
    for (const [index, [entries, isTrusted]] of cases.entries()) {
      const { exit } = await trusting(...entries).prompts("tag", "create", `beta${index}`, "--offline");
      expect(exit === 0, entries.join()).toBe(isTrusted);
    }
    expect(await trusting("*").resolve("acme/triage")).toBe("1.0.0");
  });
});

test.for([
  ["a.example, b.example", "https://B.example/repo", true],
  ["a.example", "https://a.example:8443/repo", true],
  ["a.example:443", "https://a.example/repo", true],
  ["a.example:443", "https://a.example:8443/repo", false],
  ["a.example", "http://a.example/repo", false],
  ["http://a.example", "http://a.example/repo", true],
  ["https://a.example", "http://a.example/repo", false],
  ["a.example", "https://sub.a.example/repo", false],
  ["a.example", "https://a.example@b.example/repo", false],
  ["", "https://a.example/repo", false],
] as const)("the list %j and the address %s: %s", ([list, address, isListed]) => {
  vi.stubEnv("PROMPTS_GIT_TOKEN_HOSTS", list);
  expect(isTokenHost(new URL(address))).toBe(isListed);
});

test.for(["*", "a.example/team", "dev@a.example"])(
  "%s is refused as a host, not taken for a wider one",
  (entry) => {
    vi.stubEnv("PROMPTS_GIT_TOKEN_HOSTS", entry);
    expect(() => isTokenHost(new URL("https://a.example/team"))).toThrow("not a host");
  },
);
