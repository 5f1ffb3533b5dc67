import { createHash } from "node:crypto";
import { mkdir, writeFile } from "node:fs/promises";
import { basename } from "node:path";
import { build, type Metafile, type Plugin, transform } from "esbuild";
import { AS_COMMONJS, split } from "./bundle.js";
import { onFirstUse, trim } from "./trim.js";

const OUT = "dist/cli";
const ENTRY = "src/cli/main.ts";
const LIQUID = "node_modules/liquidjs/dist/liquid.node.mjs";

/** Names stay, so that the stack of a bug can be read. */
const MINIFYING = { minifySyntax: true, minifyWhitespace: true };

/**
 * Loading a file costs more than running what is in it, so the chunks of the commonest commands are joined.
 * Each layer is one file: these modules, and all that they import and no earlier layer has.
 */
const LAYERS = {
  read: ["src/cli/commands/read/get.ts", ENTRY],
  files: ["src/operations/prompts/status.ts"],
  write: [
    "src/cli/commands/prompts/save.ts",
    "node_modules/chalk/source/index.js",
    "src/git/embedded/writing.ts",
    "src/git/system/policy.ts",
  ],
  parse: ["src/operations/facts/changed-file.ts", "src/core/parse/comparable.ts"],
};

interface Chunk {
  /** As an ES module. */
  text: string;
  exports: string[];
  imports: string[];
  entryPoint?: string;
}

const requestFor = (path: string): string => `./${basename(path)}`;

/** Writes the files in the form that `src/cli/start.ts` loads. */
export async function buildCli(): Promise<Metafile> {
  const { outputFiles, metafile } = await split({
    entryPoints: [ENTRY, LIQUID],
    entryNames: "[name]-[hash]",
    outdir: OUT,
    mainFields: ["module", "main"],
    plugins: [trim, onFirstUse],
    ...MINIFYING,
  });
  const texts = new Map(outputFiles.map(({ path, text }) => [requestFor(path), text]));
  const chunks = new Map<string, Chunk>();
  for (const [path, { imports, ...output }] of Object.entries(metafile.outputs)) {
    const needed = imports.filter(({ kind, external }) => kind === "import-statement" && !external);
    const text = texts.get(requestFor(path)) ?? "";
    chunks.set(requestFor(path), { ...output, text, imports: needed.map((each) => requestFor(each.path)) });
  }

  await mkdir(OUT, { recursive: true });
  const layerFiles: Record<string, string> = {};
  for (const [layer, sources] of Object.entries(LAYERS)) {
    const members = new Set(sources.map((source) => chunkHolding(source, metafile)));
    // A set's iteration takes in what is added meanwhile.
    for (const member of members) for (const needed of chunks.get(member)?.imports ?? []) members.add(needed);
    const own = new Map([...chunks].filter(([request]) => members.has(request) && !layerFiles[request]));
    const code = await joined(own);
    const file = `./${layer}-${createHash("sha256").update(code).digest("hex").slice(0, 10)}.cjs`;
    await writeModule(file, code);
    for (const request of own.keys()) layerFiles[request] = file;
  }
  for (const [request, { text }] of chunks)
    if (!layerFiles[request])
      await writeModule(request, (await transform(text, { ...AS_COMMONJS, ...MINIFYING })).code);

  await build({
    entryPoints: ["src/cli/start.ts"],
    outfile: `${OUT}/start.cjs`,
    bundle: true,
    ...AS_COMMONJS,
    ...MINIFYING,
    define: {
      ENTRY_CHUNK: JSON.stringify(chunkHolding(ENTRY, metafile)),
      LIQUID_CHUNK: JSON.stringify(chunkHolding(LIQUID, metafile)),
      LAYER_FILES: JSON.stringify(layerFiles),
    },
  });
  return metafile;
}

/** The chunk that an `import()` of the module loads, or else the one that has its code. */
function chunkHolding(source: string, metafile: Metafile): string {
  const outputs = Object.entries(metafile.outputs);
  const found =
    outputs.find(([, { entryPoint }]) => entryPoint === source) ??
    outputs.find(([, { inputs }]) => source in inputs);
  if (!found) throw new Error(`${source} is in LAYERS, but is no module of the CLI`);
  return requestFor(found[0]);
}

/** One module with one scope, which exports a function for each chunk that gives the chunk's exports. */
async function joined(members: ReadonlyMap<string, Chunk>): Promise<string> {
  const imports: string[] = [];
  const makers: string[] = [];
  for (const [index, [request, { exports }]] of [...members].entries()) {
    imports.push(`import * as chunk${index} from "${request}";`);
    // What a module sets only on first use must be looked up each time. A plain value is quicker to load.
    const isLazy = exports.some((name) => name.startsWith("init_"));
    const fields = exports.map((name) =>
      isLazy ? `get ${name}() { return chunk${index}.${name}; }` : `${name}: chunk${index}.${name}`,
    );
    makers.push(`"${request}": () => ({ __esModule: true, ${fields.join(", ")} })`);
  }
  const onlyMembers: Plugin = {
    name: "only-members",
    setup(bundler) {
      bundler.onResolve({ filter: /./ }, ({ path, kind }) =>
        kind === "import-statement" && members.has(path) ? { path, namespace: "chunk" } : { external: true },
      );
      bundler.onLoad({ filter: /./ }, ({ path }) => ({ contents: members.get(path)?.text }));
    },
  };
  const { outputFiles } = await build({
    stdin: { contents: `${imports.join("\n")}\nexport const chunks = { ${makers.join(", ")} };` },
    bundle: true,
    write: false,
    plugins: [onlyMembers],
    ...AS_COMMONJS,
    ...MINIFYING,
  });
  return outputFiles[0]?.text ?? "";
}

function writeModule(request: string, code: string): Promise<void> {
  return writeFile(`${OUT}/${request}`, `(function (exports, require, module, __dirname) {${code}\n})`);
}
