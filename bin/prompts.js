#!/usr/bin/env node
// CommonJS on purpose (see package.json here): Node starts it without its slower module loader.
require("../dist/cli/start.cjs");
