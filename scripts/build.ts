import { rm } from "node:fs/promises";
import { bundleCommonJs } from "./bundle.js";

await rm("dist", { recursive: true, force: true });
await bundleCommonJs({
  entryPoints: ["src/cli/main.ts"],
  outdir: "dist/cli",
  mainFields: ["module", "main"],
  minify: true,
});
