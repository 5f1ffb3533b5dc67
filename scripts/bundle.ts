import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { type BuildOptions, build, type Metafile, transform } from "esbuild";

/**
 * Bundles to CommonJS with one chunk per dynamic import, so that a command loads only its own code.
 * esbuild splits ES modules alone, so each chunk is converted afterwards.
 */
export async function bundleCommonJs({ minify, ...options }: BuildOptions): Promise<Metafile> {
  // Names stay, so that the stack of a bug can be read.
  const minifying = { minifySyntax: minify, minifyWhitespace: minify };
  const { outputFiles, metafile } = await build({
    platform: "node",
    target: "node20",
    ...options,
    ...minifying,
    bundle: true,
    splitting: true,
    format: "esm",
    outExtension: { ".js": ".cjs" },
    metafile: true,
    write: false,
  });
  for (const file of outputFiles) {
    const { code } = await transform(file.text, {
      format: "cjs",
      platform: "node",
      ...minifying,
      supported: { "dynamic-import": false },
      define: { "import.meta.dirname": "__dirname" },
    });
    await mkdir(dirname(file.path), { recursive: true });
    await writeFile(file.path, code);
  }
  return metafile;
}
