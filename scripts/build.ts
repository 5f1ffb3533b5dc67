import { rm } from "node:fs/promises";
import { buildCli } from "./cli.js";
import { buildLibrary } from "./library.js";
import { writeNotices } from "./notices.js";
import { compileSchemas } from "./schemas.js";
import { bundleWeb } from "./web.js";

await rm("dist", { recursive: true, force: true });
await compileSchemas();
const bundles = [await buildCli(), await bundleWeb(), await buildLibrary()];
await writeNotices(bundles, "dist/THIRD-PARTY-LICENSES.txt");
