import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Tests start real processes. The limit only catches a hang: speed is for the benchmark to judge.
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});
