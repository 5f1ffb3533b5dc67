import { once } from "node:events";
import { createServer, request } from "node:http";
import { dirname } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { openGit } from "../../src/git/open.js";
import { openPrompts } from "../../src/index.js";
import { serveRepos } from "../support/http-remote.js";
import {
  cloneOf,
  ENGINES,
  newFolder,
  newRemote,
  newRepo,
  type Project,
  scratch,
} from "../support/project.js";
import { GITS } from "./gits.js";

async function served(remote: Project, token?: string) {
  const server = await serveRepos(dirname(remote.dir), { token });
  onTestFinished(() => server.close());
  return { ...server, repo: `${server.url}/work` };
}

/** Lets anyone read, answers a push with the password `job` with 403, and takes one with `s3cret`. */
async function hostWithJobToken(remote: Project) {
  const backend = await served(remote);
  const server = createServer((incoming, response) => {
    const passwords = (incoming.headersDistinct.authorization ?? []).map(
      (header) => atob(header.slice(6)).split(":")[1],
    );
    if (incoming.url?.includes("receive-pack") && passwords.join() !== "s3cret") {
      response
        .writeHead(passwords.includes("job") ? 403 : 401, { "www-authenticate": 'Basic realm="git"' })
        .end();
      return;
    }
    const { method, headers } = incoming;
    incoming.pipe(
      request(backend.url + incoming.url, { method, headers }, (reply) =>
        reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
      ),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/work`;
}

const ledgerOf = (repo: Project) =>
  repo.git("for-each-ref", "--format=%(objectname)", "refs/heads/prompt-versions");

describe.each(ENGINES)("%s engine", (engine) => {
  async function cloneWith(remote: Project, ...pushUrls: Project[]) {
    const clone = cloneOf(remote, { env: { PROMPTS_GIT: engine } });
    const urls = new Map<Project, string>();
    for (const one of new Set([remote, ...pushUrls])) urls.set(one, (await served(one)).repo);
    clone.git("remote", "set-url", "origin", urls.get(remote) ?? "");
    for (const one of pushUrls) clone.git("config", "--add", "remote.origin.pushurl", urls.get(one) ?? "");
    return clone;
  }

  test("a second push URL gets every push, however far it lags", async () => {
    const [remote, mirror] = [newRemote(), newRemote()];
    const other = cloneOf(remote);
    await other.save("other", "Other.");
    await other.ok("push");
    const clone = await cloneWith(remote, mirror, remote);

    await clone.save("triage", "Sort.");
    await clone.ok("push");
    expect([ledgerOf(remote), ledgerOf(mirror)]).toEqual([ledgerOf(clone), ledgerOf(clone)]);
    expect(clone.git("rev-parse", "origin/prompt-versions")).toBe(ledgerOf(clone));
  });

  test("a push URL that is added later is caught up, with nothing new to push", async () => {
    const [remote, mirror] = [newRemote(), newRemote()];
    const clone = await cloneWith(remote, remote);
    await clone.save("triage", "Sort.");
    await clone.ok("push");
    clone.git("config", "--add", "remote.origin.pushurl", (await served(mirror)).repo);

    expect(await clone.ok("push")).not.toContain("Nothing to push");
    expect(ledgerOf(mirror)).toBe(ledgerOf(remote));
    expect(await clone.ok("push")).toContain("Nothing to push");
  });

  test("a small fetch leaves no pack, and one by depth no history", async () => {
    const owner = newRepo();
    await owner.save("triage", "Sort.");
    await owner.save("triage", "Sort well.");
    const reader = newRepo({ PROMPTS_GIT: engine });
    reader.git("remote", "add", "origin", (await served(owner)).repo);
    await reader.ok("pull");
    expect(reader.git("count-objects", "-v")).toContain("packs: 0");

    vi.stubEnv("PROMPTS_GIT", engine);
    const git = await openGit(reader.dir);
    onTestFinished(() => git.close());
    await git.fetch(["main"], { remote: "origin", depth: 1 });
    expect(reader.git("rev-list", "--count", "origin/main")).toBe("1");
    reader.expectSound();
  });

  test("a fork as the push URL gets the work, which stays unpublished upstream", async () => {
    const [upstream, fork] = [newRemote(), newRemote()];
    const clone = await cloneWith(upstream, fork);
    for (const text of ["Sort.", "Sort well."]) {
      await clone.save("triage", text);
      await clone.ok("push");
      expect([ledgerOf(upstream), ledgerOf(fork)]).toEqual(["", ledgerOf(clone)]);
    }
    expect(await clone.prompts("pull")).toMatchObject({
      exit: 0,
      stderr: expect.not.stringContaining("rewritten"),
    });

    const other = cloneOf(upstream);
    await other.save("other", "Other.");
    await other.ok("push");
    expect((await clone.prompts("push")).stderr).toMatch(
      /refused to update prompt-versions.*it has commits that/s,
    );
  });

  test("a push URL that is the same repo by another address publishes", async () => {
    const remote = newRemote();
    const clone = await cloneWith(remote);
    clone.git("config", "remote.origin.pushurl", (await served(remote)).repo);
    await clone.save("triage", "Sort.");
    await clone.ok("push");
    expect(clone.git("rev-parse", "origin/prompt-versions")).toBe(ledgerOf(remote));
  });

  test("the token pushes when a runner rewrites the address to hold its own", async () => {
    const remote = newRemote();
    const [clone, url] = [cloneOf(remote, { env: { PROMPTS_GIT: engine } }), await hostWithJobToken(remote)];
    clone.git("remote", "set-url", "origin", url);
    clone.git("config", `url.${url.replace("//", "//gitlab-ci-token:job@")}.insteadOf`, url);
    await clone.save("triage", "Sort.");

    expect((await clone.prompts("push")).stderr).toContain("the credentials came from url.*.insteadOf");
    await clone.with({ PROMPTS_GIT_TOKEN: "s3cret" }).ok("push");
    expect(clone.git("rev-parse", "origin/prompt-versions")).toBe(ledgerOf(remote));
  });
});

test("the library reads a SHA-256 remote", async () => {
  const owner = newFolder();
  owner.git("init", "-q", "--object-format=sha256");
  await owner.save("triage", "Sort.");
  const prompts = await openPrompts({ git: `file://${owner.dir}`, cacheDir: scratch() });
  onTestFinished(() => prompts.close());
  expect((await prompts.get("triage")).version).toBe("1.0.0");
});

describe.each(GITS)("with $name", ({ env }) => {
  test("the token pushes beside a read-only Authorization header", async () => {
    const remote = newRemote();
    const [clone, url] = [cloneOf(remote, { env }), await hostWithJobToken(remote)];
    clone.git("remote", "set-url", "origin", url);
    clone.git("config", `http.${new URL(url).origin}/.extraheader`, `AUTHORIZATION: basic ${btoa("x:job")}`);
    await clone.save("triage", "Sort.");

    expect((await clone.prompts("push")).stderr).toContain("the credentials came from http.extraHeader");
    await clone.with({ PROMPTS_GIT_TOKEN: "s3cret" }).ok("push");
    expect(ledgerOf(remote)).toBe(ledgerOf(clone));
  });

  test.for([
    ["sha256", "sha1"],
    ["sha1", "sha256"],
  ])("a %s source serves a user whose repos are %s", async ([theirs, ours]) => {
    const owner = newFolder(env);
    owner.git("init", "-q", `--object-format=${theirs}`);
    await owner.save("triage", "Sort.", "scope: organization");
    const app = newRepo({ ...env, GIT_DEFAULT_HASH: ours });
    app.write("prompts.config.yaml", `sources:\n  acme: ${owner.dir}\n`);

    expect(await app.resolve("acme/triage")).toBe("1.0.0");
    expect(await app.resolve("acme/triage", "--offline")).toBe("1.0.0");
  });

  test.for(["blob:none", "tree:0"])(
    "a %s clone gets our branches whole, with the token, and never offline",
    async (filter) => {
      const remote = newRemote();
      remote.git("config", "uploadpack.allowFilter", "true");
      const owner = cloneOf(remote);
      for (const name of "abcdefgh") owner.writePrompt(name, `Text ${name}.`);
      await owner.ok("save", "-m", "First", "--tag", "production");
      await owner.ok("push");
      const clone = cloneOf(remote, {
        flags: [`--filter=${filter}`],
        env: { ...env, PROMPTS_GIT_TOKEN: "s3cret" },
      });
      const { repo, requests } = await served(remote, "s3cret");
      clone.git("remote", "set-url", "origin", repo);

      expect(await clone.prompts("list", "--offline")).toMatchObject({
        exit: 6,
        stderr: expect.stringContaining("partial clone"),
      });
      expect(requests).toEqual([]);
      expect(await clone.json("list")).toHaveLength(8);
      expect(requests.length).toBeLessThanOrEqual(8);

      await owner.save("a", "Better.");
      await owner.ok("push");
      await clone.ok("pull");
      requests.length = 0;
      expect(await clone.ok("get", "a", "--offline")).toContain("Better.");
      expect(await clone.ok("get", "h:production", "--offline")).toContain("Text h.");
      expect(requests).toEqual([]);
    },
  );
});
