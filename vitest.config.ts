import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // A worker mostly waits for the processes that it starts, so no core needs to be kept free.
    maxWorkers: "100%",
    // Tests start real processes. The limit only catches a hang: speed is for the benchmark to judge.
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});
