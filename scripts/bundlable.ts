// An app that is bundled as an ES module has no `require`. Some of our dependencies call it for Node's
// built-ins, so the library's ES modules must not lead a bundler to those files.

import { isBuiltin } from "node:module";
import type { Plugin } from "esbuild";

/** Its `exports` give Node nothing but CommonJS, so its code goes into ours. */
export const INLINED = ["yaml"];

export const withoutRequire: Plugin = {
  name: "without-require",
  setup(bundler) {
    // Its `browser` field swaps this file too, as edge runtimes need.
    bundler.onResolve({ filter: /^liquidjs$/ }, () => ({
      path: "liquidjs/dist/liquid.node.mjs",
      external: true,
    }));

    // A `require` of a built-in becomes an import, by way of one module of each kind.
    bundler.onResolve({ filter: /^[\w:/]+$/ }, ({ path, kind, namespace }) => {
      if (kind !== "require-call" || !isBuiltin(path)) return undefined;
      return { path, namespace: namespace === "required" ? "imported" : "required" };
    });
    bundler.onLoad({ filter: /./, namespace: "required" }, ({ path }) => ({
      contents: `module.exports = require("${path}").default;`,
    }));
    bundler.onLoad({ filter: /./, namespace: "imported" }, ({ path }) => ({
      contents: `export { default } from "${path}";`,
    }));
  },
};
