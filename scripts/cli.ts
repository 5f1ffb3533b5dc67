import { readFile, rm, writeFile } from "node:fs/promises";
import { basename } from "node:path";
import { build, type Metafile } from "esbuild";
import { bundleCommonJs } from "./bundle.js";
import { trim } from "./trim.js";

export async function buildCli(): Promise<Metafile> {
  const metafile = await bundleCommonJs({
    entryPoints: ["src/cli/main.ts"],
    entryNames: "[name]-[hash]",
    outdir: "dist/cli",
    mainFields: ["module", "main"],
    minify: true,
    plugins: [trim],
  });
  const { outputs } = metafile;
  const chunkOf = (source: string): string =>
    Object.keys(outputs).find((path) => outputs[path]?.entryPoint === source) ?? "";
  const entry = chunkOf("src/cli/main.ts");

  // A set's iteration takes in what is added meanwhile.
  const core = new Set([entry, chunkOf("src/cli/commands/read/get.ts")]);
  for (const chunk of core)
    for (const { path, kind, external } of outputs[chunk]?.imports ?? [])
      if (kind === "import-statement" && !external) core.add(path);
  await gather([...core], entry);
  for (const chunk of Object.keys(outputs)) if (!core.has(chunk)) await gather([chunk], chunk);

  await build({
    entryPoints: ["src/cli/start.ts"],
    outfile: "dist/cli/start.cjs",
    platform: "node",
    target: "node20",
    format: "cjs",
    define: { ENTRY_CHUNK: requestFor(entry) },
  });
  return metafile;
}

function requestFor(chunk: string): string {
  return JSON.stringify(`./${basename(chunk)}`);
}

/** Replaces the chunks with one file in the form that `src/cli/start.ts` loads. */
async function gather(chunks: readonly string[], file: string): Promise<void> {
  const members: string[] = [];
  for (const chunk of chunks) {
    members.push(
      `${requestFor(chunk)}: (function (exports, require, module, __dirname) {${await readFile(chunk, "utf8")}\n})`,
    );
    await rm(chunk);
  }
  await writeFile(file, `({${members.join(",\n")}})`);
}
