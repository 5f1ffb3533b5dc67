import { rm } from "node:fs/promises";
import { bundleCommonJs } from "./bundle.js";
import { buildLibrary } from "./library.js";
import { compileSchemas } from "./schemas.js";
import { bundleWeb } from "./web.js";

await rm("dist", { recursive: true, force: true });
await compileSchemas();
await bundleWeb();
await bundleCommonJs({
  entryPoints: ["src/cli/main.ts"],
  outdir: "dist/cli",
  mainFields: ["module", "main"],
  minify: true,
});
await buildLibrary();
