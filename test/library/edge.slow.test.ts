import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { serve } from "../server/support.js";
import { scratch } from "../support/project.js";
import { gitHost, linkPackage, listen, node, withFixtures } from "./support.js";

test("the runtime bundles for the browser, and runs with neither Node nor eval", async () => {
  const repo = await withFixtures();
  await repo.ok("add", "release-notes");
  linkPackage(repo);
  repo.write(
    "worker.js",
    `import { openPrompts } from "git-prompts/runtime";
    import index from "./.prompts/index.json";
    import notes from "./.prompts/release-notes.json";
    export async function run(url, downUrl) {
      const installed = await openPrompts({ installed: { "index.json": index, "release-notes.json": notes } });
      const served = await openPrompts({ url });
      const down = await openPrompts({ url: downUrl });
      return [
        (await installed.get("release-notes@1.X.X")).compile({ version: 2, commits: ["Fix"] }).messages[1].content,
        (await served.get("support/order-status")).parseOutput('{"status":"shipped","reply":""}').status,
        (await down.get("triage", { fallback: "Hi {{ name | upcase }}" })).compile({ name: "you" }).messages[0].content,
      ];
    }`,
  );
  const { outputFiles } = await build({
    absWorkingDir: repo.dir,
    entryPoints: ["worker.js"],
    platform: "browser",
    bundle: true,
    globalName: "worker",
    write: false,
  });
  const web = {
    fetch,
    crypto,
    URL,
    TextEncoder,
    AbortController,
    AbortSignal,
    structuredClone,
    setTimeout,
    clearTimeout,
  };
  const { url } = await serve(repo);
  const down = await listen((_, response) => response.writeHead(503).end());
  const results = await runInNewContext(`${outputFiles[0].text}; worker.run("${url}", "${down}")`, web, {
    contextCodeGeneration: { strings: false, wasm: false },
  });
  expect([...results]).toEqual(["Version 2 has these commits:\n- Fix\n", "shipped", "Hi YOU"]);
});

test.each(["esm", "cjs"] as const)(
  "an app that is bundled for Node as %s runs with no node_modules",
  async (format) => {
    const repo = await withFixtures();
    linkPackage(repo);
    repo.write(
      "app.js",
      `import * as main from "git-prompts";
    import * as runtime from "git-prompts/runtime";
    (async ([git, url]) => {
      const local = await main.openPrompts({ working: true });
      const fallback = await (await runtime.openPrompts({ url })).get("triage", { fallback: "Hi {{ name | upcase }}" });
      console.log((await local.update("triage", { temperature: 1 })).version, fallback.compile({ name: "you" }).messages[0].content);
      console.log((await (await main.openPrompts({ git })).get("triage")).version);
    })(process.argv.slice(2));`,
    );
    const outfile = join(scratch(), format === "esm" ? "app.mjs" : "app.cjs");
    await build({
      absWorkingDir: repo.dir,
      entryPoints: ["app.js"],
      platform: "node",
      bundle: true,
      format,
      outfile,
    });
    const down = await listen((_, response) => response.writeHead(503).end());
    const result = await node(
      repo.with({ PROMPTS_GIT: "embedded" }),
      outfile,
      (await gitHost(repo)).address,
      down,
    );
    expect(result).toEqual({ exit: 0, stdout: "1.1.0 Hi YOU\n1.1.0\n", stderr: "" });
  },
);

test.each([
  ["app.mjs", "await import"],
  ["app.cjs", "require"],
])("%s reads and writes, and both entry points share their errors", async (file, load) => {
  const repo = await withFixtures();
  linkPackage(repo);
  repo.write(
    file,
    `(async () => {
      const [main, runtime] = [${load}("git-prompts"), ${load}("git-prompts/runtime")];
      const prompts = await main.openPrompts();
      const { version } = await prompts.update("triage", { temperature: 1 });
      const error = await prompts.get("absent").catch((error) => error);
      console.log(version, error instanceof runtime.NotFoundError);
      for (const entry of [main, runtime]) console.log(Object.keys(entry).sort().join(" "));
    })();`,
  );
  const names =
    "ConflictError InvalidError NetworkError NotFoundError PromptsError StorageError UsageError openPrompts\n";
  expect(await node(repo.with({}, "prompts"), `../${file}`)).toEqual({
    exit: 0,
    stdout: `1.1.0 true\n${names}${names}`,
    stderr: "",
  });
});
