import { rm } from "node:fs/promises";
import { buildCli } from "./cli.js";
import { buildLibrary } from "./library.js";
import { writeNotices } from "./notices.js";
import { compileSchemas } from "./schemas.js";
import { bundleWeb } from "./web.js";

await rm("dist", { recursive: true, force: true });
await compileSchemas();
await writeNotices([await buildCli(), await bundleWeb()], "dist/THIRD-PARTY-LICENSES.txt");
await buildLibrary();
