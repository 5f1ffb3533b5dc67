import { build, type Metafile } from "esbuild";

/** Builds the page that the server hands out. The editor is a chunk of its own, loaded on first use. */
export async function bundleWeb(): Promise<Metafile> {
  const { metafile } = await build({
    entryPoints: ["main.tsx", "style.css", "index.html", "icon.svg"].map((file) => `src/web/${file}`),
    outdir: "dist/web",
    loader: { ".html": "copy", ".svg": "copy" },
    bundle: true,
    splitting: true,
    format: "esm",
    target: ["chrome123", "firefox120", "safari17.5"],
    minify: true,
    metafile: true,
  });
  return metafile;
}
