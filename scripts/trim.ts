// The bundles carry only the parts of other packages that the product can reach.

import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { Plugin } from "esbuild";
import * as liquidjs from "liquidjs";

const { resolve } = createRequire(import.meta.url);

/** Imports that a bundler cannot prove unused, each with the module that stands in for it. */
const STAND_INS: { importer: RegExp; path: RegExp; contents: string }[] = [
  // It is slow to load, and is for subcommands that are other programs.
  { importer: /commander/, path: /^node:child_process$/, contents: "" },
  // We say when to colour, and its own test for that loads Node's terminal streams.
  { importer: /chalk/, path: /^#supports-color$/, contents: "export default {};" },
  // Packs are only read with it.
  { importer: /isomorphic-git/, path: /^pako$/, contents: 'export { default } from "pako/lib/inflate.js";' },
  // Errors are in English, which has an import of its own.
  { importer: /zod/, path: /^\.\.\/locales\/index\.js$/, contents: "export {};" },
  { importer: /@anthropic-ai.sdk/, path: /^standardwebhooks$/, contents: "export class Webhook {}" },
];

/** Their `exports` give Node only CommonJS, from which no function can be dropped. */
const ES_MODULES: Record<string, string> = { "isomorphic-git": "index.js", yaml: "../browser/index.js" };

export const trim: Plugin = {
  name: "trim",
  setup(bundler) {
    for (const [index, { importer, path, contents }] of STAND_INS.entries()) {
      const [namespace, from] = [`stand-in-${index}`, new RegExp(`node_modules.${importer.source}`)];
      bundler.onResolve({ filter: path }, (args) =>
        from.test(args.importer) ? { path: args.path, namespace } : undefined,
      );
      bundler.onLoad({ filter: /./, namespace }, () => ({ contents, resolveDir: "." }));
    }

    bundler.onResolve({ filter: /^(isomorphic-git|yaml)$/ }, ({ path }) =>
      bundler.initialOptions.external?.includes(path)
        ? undefined
        : { path: join(dirname(resolve(path)), ES_MODULES[path] ?? "") },
    );
    // Its helpers for merges, ignore files and ref names go with the functions that use them.
    bundler.onResolve({ filter: /^(async-lock|clean-git-ref|diff3|ignore|pify)$/ }, ({ path, importer }) =>
      /node_modules.isomorphic-git/.test(importer)
        ? { path: createRequire(importer).resolve(path), sideEffects: false }
        : undefined,
    );
  },
};

const functions =
  (...names: string[]) =>
  (load: string): string =>
    names.map((name) => `export const ${name} = (...args) => ${load}.${name}(...args);`).join("\n");

/** Modules that take milliseconds to load and that most commands do without, each as a stand-in that loads it when called. */
const LAZY: Record<string, (load: string) => string> = {
  liquidjs: (load) =>
    `module.exports = { ${Object.keys(liquidjs).map((name) => `get ${name}() { return ${load}.${name}; }`)} };`,
  "node:crypto": functions("createHash", "createHmac", "randomUUID", "timingSafeEqual"),
  "node:child_process": functions("fork", "spawn", "spawnSync"),
  "semver/ranges/valid.js": (load) => `export default (...args) => ${load}(...args);`,
  "semver/classes/range.js": (load) => `export default function (...args) { return new (${load})(...args); }`,
};

export const onFirstUse: Plugin = {
  name: "on-first-use",
  setup(bundler) {
    bundler.onResolve({ filter: /^(node:|semver\/|liquidjs$)/ }, ({ path, importer, namespace }) =>
      path in LAZY && namespace === "file" && !importer.includes("node_modules")
        ? { path, namespace: "lazy" }
        : undefined,
    );
    // Too large to lie unused in another file, so it has its own, which `src/cli/start.ts` finds.
    bundler.onResolve({ filter: /^liquidjs$/, namespace: "lazy" }, () => ({ external: true }));
    bundler.onLoad({ filter: /./, namespace: "lazy" }, ({ path }) => ({
      contents: LAZY[path]?.(`require("${path}")`),
      resolveDir: ".",
    }));
  },
};
