import { join } from "node:path";
import { runCached } from "./code-cache.js";

// Loads the bundled CLI, whose files `scripts/cli.ts` writes. A file is one chunk, or a layer of many.
declare const ENTRY_CHUNK: string;
declare const LIQUID_CHUNK: string;
declare const LAYER_FILES: Record<string, string>;

type Module = (exports: unknown, require: typeof load, module: object, folder: string) => void;
type Layer = { chunks: Record<string, () => unknown> };

const loaded = new Map<string, { exports: unknown }>();
const layerFiles = LAYER_FILES;
const command = /^[a-z]{1,12}$/.exec(process.argv[2] ?? "")?.[0];

function load(request: string): unknown {
  if (request === "liquidjs") return load(LIQUID_CHUNK);
  if (!request.startsWith("./")) return require(request);
  const layer = layerFiles[request];
  if (layer === undefined) return loadFile(request);
  // A cache holds the functions that ran, and each command runs others of a layer.
  const module = loaded.get(request) ?? { exports: (loadFile(layer, command) as Layer).chunks[request]?.() };
  loaded.set(request, module);
  return module.exports;
}

function loadFile(request: string, use = "any"): unknown {
  const known = loaded.get(request);
  if (known) return known.exports;
  const module = { exports: {} };
  loaded.set(request, module);
  (runCached(join(__dirname, request), use) as Module)(module.exports, load, module, __dirname);
  return module.exports;
}

load(ENTRY_CHUNK);
