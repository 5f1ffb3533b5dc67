import { expect, test } from "vitest";
import { Access } from "../../../src/server/http/access.js";
import { promptText } from "../../support/project.js";
import { KEY, served } from "./support.js";

test("Python's s3_url needs no token, and opens its own version alone", async () => {
  const { repo, url, server } = await served({ a: promptText("One"), b: promptText("Two") });
  const linkFor = async (more = {}): Promise<string> => {
    const headers = { "x-auth-token": KEY, "user-agent": "python-requests/2", ...more };
    return (await server.ok("POST /v1/prompt-2025/query/production-version", { promptId: "a" }, headers)).data
      .s3_url;
  };
  const path = (await linkFor()).replace(url, "");
  expect((await server.ok(`GET ${path}`)).messages).toEqual([{ role: "user", content: "One" }]);

  const { id } = await repo.json("get", "b");
  const altered = [
    path.replace(/version_\w+/, id),
    path.replace("expires=", "expires=1"),
    path.split("?")[0],
  ];
  for (const other of altered) expect((await server.call(`GET ${other}`)).status, other).toBe(403);

  const proxy = {
    "x-forwarded-proto": "https",
    "x-forwarded-host": "localhost:8443",
    "x-forwarded-prefix": "/p/",
  };
  expect(await linkFor(proxy)).toMatch(/^https:\/\/localhost:8443\/p\/v1\/prompt-2025\/version_/);
});

test("a link holds on any server with the same token, for five minutes", () => {
  const serverWith = (secret: string) => new Access([{ name: "app", right: "read", secret }], false);
  const access = serverWith(KEY);
  const caller = access.require(access.identify({ "x-auth-token": KEY }), "read");
  const signed = (secondsAgo: number) =>
    Object.fromEntries(new URLSearchParams(access.sign(caller, "/a", Date.now() - secondsAgo * 1000)));

  expect(serverWith(KEY).requireSigner("/a", signed(0)).name).toBe("app");
  expect(() => serverWith(KEY).requireSigner("/a", signed(301))).toThrow("the link has expired");
  expect(() => serverWith("another").requireSigner("/a", signed(0))).toThrow("no valid signature");
});
