import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { type BuildOptions, build, type Metafile, transform } from "esbuild";

/** One chunk for each dynamic import, so that a command loads only its own code. esbuild splits ES modules alone. */
export async function split(options: BuildOptions) {
  return build({
    platform: "node",
    target: "node20",
    ...options,
    bundle: true,
    splitting: true,
    format: "esm",
    outExtension: { ".js": ".cjs" },
    metafile: true,
    write: false,
  });
}

export const AS_COMMONJS = {
  format: "cjs",
  platform: "node",
  target: "node20",
  supported: { "dynamic-import": false },
  define: { "import.meta.dirname": "__dirname" },
} as const;

export async function bundleCommonJs(options: BuildOptions): Promise<Metafile> {
  const { outputFiles, metafile } = await split(options);
  for (const { path, text } of outputFiles) {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, (await transform(text, AS_COMMONJS)).code);
  }
  return metafile;
}
