import { execFileSync } from "node:child_process";
import { mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join, posix } from "node:path";
import { type BuildOptions, build, type Metafile } from "esbuild";
import { INLINED, withoutRequire } from "./bundlable.js";
import { bundleCommonJs } from "./bundle.js";
import { trim } from "./trim.js";

const ENTRIES = ["index", "runtime"];
const OUT = "dist/lib";

/** Builds `git-prompts` and `git-prompts/runtime` together, so that they share one copy of each class. */
export async function buildLibrary(): Promise<Metafile> {
  const { dependencies } = JSON.parse(await readFile("package.json", "utf8"));
  const options: BuildOptions = {
    entryPoints: ENTRIES.map((entry) => `src/${entry}.ts`),
    outdir: OUT,
    chunkNames: "chunks/[name]-[hash]",
    external: Object.keys(dependencies),
  };
  const [{ metafile }] = await Promise.all([
    build({
      ...options,
      external: options.external?.filter((name) => !INLINED.includes(name)),
      plugins: [trim, withoutRequire],
      bundle: true,
      splitting: true,
      format: "esm",
      platform: "node",
      target: "node20",
      metafile: true,
    }),
    bundleCommonJs({ ...options, plugins: [trim] }),
  ]);
  await writeDeclarations();
  return metafile;
}

/**
 * One set of declarations, as CommonJS, which both module systems can import. With two sets, what
 * `prompts types` adds to one would be missing from the other.
 */
async function writeDeclarations(): Promise<void> {
  const all = await mkdtemp(join(OUT, "declarations-"));
  const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
  const config = {
    extends: "../../../tsconfig.json",
    compilerOptions: {
      noEmit: false,
      noCheck: true,
      declaration: true,
      emitDeclarationOnly: true,
      rootDir: "../../../src",
      outDir: ".",
    },
    include: ENTRIES.map((entry) => `../../../src/${entry}.ts`),
  };
  await writeFile(join(all, "tsconfig.json"), JSON.stringify(config));
  execFileSync(process.execPath, [tsc, "--project", all], { stdio: "inherit" });

  // Only what the entries' types lead to is published. A set's iteration takes in what is added meanwhile.
  const modules = new Set(ENTRIES);
  for (const module of modules) {
    const text = await readFile(join(all, `${module}.d.ts`), "utf8");
    for (const [, path = ""] of text.matchAll(/(?:from |import\()"(\.[^"]+)\.js"/g))
      modules.add(posix.join(posix.dirname(module), path));
    await write(`types/${module}.d.ts`, text);
  }
  await write("types/package.json", '{ "type": "commonjs" }\n');
  for (const entry of ENTRIES) await write(`${entry}.d.ts`, `export * from "./types/${entry}.js";\n`);
  await rm(all, { recursive: true });
}

async function write(path: string, text: string): Promise<void> {
  await mkdir(dirname(join(OUT, path)), { recursive: true });
  await writeFile(join(OUT, path), text);
}
