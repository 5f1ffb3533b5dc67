import { EventEmitter, once } from "node:events";
import { expect, test } from "vitest";
import { serve } from "../server/support.js";
import { cloneOf, newRepo } from "../support/project.js";
import { gitHost, linkPackage, listen, node, withHistory } from "./support.js";

test.each(["url", "git", "dir"])(
  "a refresh of %s that hangs holds no process, and nothing is printed",
  async (place) => {
    const origin = await withHistory();
    const address = place === "url" ? (await serve(origin)).url : (await gitHost(origin)).address;
    const app = place === "dir" ? cloneOf(origin) : newRepo();
    const events = new EventEmitter();
    const hasHung = once(events, "hung");
    let isHanging = false;
    const gate = await listen(async (request, response) => {
      isHanging ||= request.url === "/hang";
      if (request.url === "/hang") return response.end();
      if (request.url === "/hung") return hasHung.then(() => response.end());
      if (isHanging) return events.emit("hung");
      response.writeHead(place === "url" ? 200 : 302, { location: address + request.url });
      response.end(place === "url" ? await (await fetch(address + request.url)).text() : "");
    });
    if (place === "dir") app.git("remote", "set-url", "origin", gate);
    linkPackage(app);
    app.write(
      "app.mjs",
      `import { openPrompts } from "git-prompts";
    const onWarning = () => { throw new Error("a callback that fails"); };
    const prompts = await openPrompts({ ${place}: "${place === "dir" ? "." : gate}", refreshSeconds: 0, timeoutSeconds: 3600, onWarning });
    (await prompts.get("triage:production")).toOpenAI({ ticket: "a", surplus: "b" });
    await fetch("${gate}/hang");
    const reads = setInterval(() => prompts.get("triage:production"), 10);
    await fetch("${gate}/hung");
    clearInterval(reads);
    console.log((await prompts.get("triage:production")).version);`,
    );
    expect(await node(app.with({ PROMPTS_GIT_TIMEOUT: "3600" }), "app.mjs")).toEqual({
      exit: 0,
      stdout: "1.0.0\n",
      stderr: "",
    });
  },
);
