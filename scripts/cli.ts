import { basename } from "node:path";
import { build, type Metafile, type Plugin } from "esbuild";
import { bundleCommonJs } from "./bundle.js";

/** commander loads `child_process` for subcommands that are other programs. We have none, and it is slow to load. */
const withoutExternalCommands: Plugin = {
  name: "commander-without-child-process",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      /node_modules.commander/.test(importer) ? { path: "child_process", namespace: "unused" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "" }));
  },
};

export async function buildCli(): Promise<Metafile> {
  const metafile = await bundleCommonJs({
    entryPoints: ["src/cli/main.ts"],
    entryNames: "[name]-[hash]",
    outdir: "dist/cli",
    mainFields: ["module", "main"],
    minify: true,
    plugins: [withoutExternalCommands],
  });
  const [entry = ""] =
    Object.entries(metafile.outputs).find(([, output]) => output.entryPoint === "src/cli/main.ts") ?? [];
  await build({
    entryPoints: ["src/cli/start.ts"],
    outfile: "dist/cli/start.cjs",
    platform: "node",
    target: "node20",
    format: "cjs",
    define: { ENTRY_CHUNK: JSON.stringify(basename(entry)) },
  });
  return metafile;
}
