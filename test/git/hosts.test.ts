import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync } from "node:fs";
import { createServer, type RequestListener } from "node:http";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { NetworkError } from "../../src/base/errors.js";
import { serveRepos } from "../support/http-remote.js";
import { ENGINES, Folder, newRepo, runScript, scratch, useEngine } from "./support.js";

const origin = { remote: "origin" };
const SSHD = "/usr/sbin/sshd";

async function repoWithRemote(url: string) {
  const repo = newRepo();
  repo.git("remote", "add", "origin", url);
  return { repo, git: await repo.open() };
}

async function guardedHost() {
  const host = newRepo();
  host.commit({ a: "1" });
  const server = await serveRepos(host.dir, { token: "s3cret" });
  onTestFinished(() => server.close());
  return server;
}

async function listen(listener?: RequestListener) {
  const server = createServer(listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { server, port: server.address().port, url: `http://127.0.0.1:${server.address().port}` };
}

describe.each(ENGINES)("%s engine", (engine) => {
  useEngine(engine);

  test("a missing or wrong token is explained, and no token is printed or stored", async () => {
    const { repo, git } = await repoWithRemote((await guardedHost()).url);
    repo.git("config", "credential.helper", `store --file ${repo.path("stored")}`);

    for (const token of [undefined, "wr0ng"]) {
      vi.stubEnv("PROMPTS_GIT_TOKEN", token);
      const error = await git.listRemote(origin).catch((thrown) => thrown);
      expect(error).toMatchObject({ code: "network", hint: expect.stringContaining("PROMPTS_GIT_TOKEN") });
      expect(error.message).not.toContain("wr0ng");
    }
    vi.stubEnv("PROMPTS_GIT_TOKEN", "dev:s3cret\n");
    expect((await git.listRemote(origin)).branches.size).toBe(1);
    expect(existsSync(repo.path("stored"))).toBe(false);
  });

  test("a password in the address works, and stays out of errors", async () => {
    const server = await guardedHost();
    const { repo, git } = await repoWithRemote("short:");
    repo.git("config", `url.${server.url.replace("//", "//dev:s3cret@")}.insteadOf`, "short:");

    await server.close();
    const error = await git.fetch(["main"], origin).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(NetworkError);
    expect(error.message).toContain(server.url);
    expect(error.message).not.toContain("s3cret");

    await server.reopen();
    await git.fetch(["main"], origin);
    expect(repo.git("show", "origin/main:a")).toBe("1");
  });

  test("a redirect to another host is followed, without the token", async () => {
    const server = await guardedHost();
    const moved = await listen((request, response) =>
      response.writeHead(301, { location: server.url + request.url }).end(),
    );
    const { git } = await repoWithRemote(moved.url);
    vi.stubEnv("PROMPTS_GIT_TOKEN", "s3cret");

    await expect(git.listRemote(origin)).rejects.toThrow(NetworkError);
    expect(server.requests).not.toEqual([]);
  });

  test("a web page is not taken for an empty repo", async () => {
    const { url } = await listen((_, response) => response.end("<html>Sign in</html>\n"));
    await expect((await repoWithRemote(url)).git.listRemote(origin)).rejects.toThrow(NetworkError);
  });

  test("a silent host times out, can be given up on, and keeps no process alive", async () => {
    const { url, server } = await listen(() => {});
    const { repo, git } = await repoWithRemote(url);

    const controller = new AbortController();
    server.once("request", () => controller.abort(new Error("enough")));
    await expect(git.fetch(["main"], { ...origin, signal: controller.signal })).rejects.toThrow("enough");

    const script = `git.fetch(["main"], { remote: "origin", background: true }).finally(() => process.exit(9));
      await new Promise((wake) => setTimeout(wake, 1000));`;
    expect(await runScript(repo, script)).toMatchObject({ status: 0 });

    vi.stubEnv("PROMPTS_GIT_TIMEOUT", "0.5");
    await expect(git.fetch(["main"], origin)).rejects.toThrow("no answer for 0.5 s");
  });
});

describe("with no engine forced", () => {
  useEngine();

  test("the user's credential helper is used", async () => {
    const { repo, git } = await repoWithRemote((await guardedHost()).url);
    repo.git("config", "credential.helper", "!f() { echo username=dev; echo password=s3cret; }; f");
    expect((await git.listRemote(origin)).defaultBranch).toBe("refs/heads/main");
  });

  test("without git, HTTP works and other addresses say that git is needed", async () => {
    const { repo, git } = await repoWithRemote((await guardedHost()).url);
    repo.git("remote", "add", "near", scratch());
    vi.stubEnv("PROMPTS_GIT_TOKEN", "s3cret");
    vi.stubEnv("PATH", scratch());

    await git.fetch(["main"], origin);
    expect(repo.git("show", "origin/main:a")).toBe("1");
    await expect(git.listRemote({ remote: "near" })).rejects.toThrow("git is needed for the remote");
  });

  test("SSH works with the user's key, and an unknown host fails without asking", async ({ skip }) => {
    skip(!existsSync(SSHD), `${SSHD} is not installed`);
    const keys = new Folder();
    for (const name of ["host", "user"])
      execFileSync("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", keys.path(name)]);
    // Run by root, sshd insists on this empty folder.
    if (process.getuid?.() === 0) mkdirSync("/run/sshd", { recursive: true });
    const { server, port } = await listen();
    await once(server.close(), "close");
    const settings = [
      `HostKey ${keys.path("host")}`,
      `AuthorizedKeysFile ${keys.path("user.pub")}`,
      "StrictModes no",
    ];
    keys.write({
      config: [
        ...settings,
        `ListenAddress 127.0.0.1:${port}`,
        "PidFile none",
        "PasswordAuthentication no",
      ].join("\n"),
    });
    const sshd = spawn(SSHD, ["-D", "-e", "-f", keys.path("config")]);
    onTestFinished(() => void sshd.kill());
    expect(`${await once(sshd.stderr, "data")}`).toContain("listening");

    const host = newRepo("--bare");
    const { repo, git } = await repoWithRemote(`ssh://127.0.0.1:${port}${host.dir}`);
    const ssh = `ssh -F none -i ${keys.path("user")} -o IdentitiesOnly=yes -o UserKnownHostsFile=${keys.path("known")}`;
    repo.git("config", "core.sshCommand", ssh);
    await expect(git.listRemote(origin)).rejects.toThrow("Host key verification failed");

    repo.git("config", "core.sshCommand", `${ssh} -o StrictHostKeyChecking=accept-new`);
    const to = repo.commit({ a: "1" });
    await git.push([{ ref: "refs/heads/ledger", to }], origin);
    host.git("branch", "copy", "ledger");
    await git.fetch(["copy"], origin);
    expect(await git.readRef("refs/remotes/origin/copy")).toBe(to);
  });
});
