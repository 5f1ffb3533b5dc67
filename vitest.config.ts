import { configDefaults, defineConfig } from "vitest/config";

/**
 * A test file is named `*.slow.test.ts` if it needs the build, a package from `npm run clients`, or a program
 * other than git and sh, or if it has to wait for seconds.
 */
const SLOW = "test/**/*.slow.test.ts";
/** These need no build either, but set up many repos, hosts or servers. Every other file is in the fast loop. */
const STORIES = [
  "test/{git,server,mcp,store}/**/*.test.ts",
  "test/operations/{sync,doctor,results,publish,pins,working}/*.test.ts",
  "test/operations/prompts/{change-files,passed-over,checkouts,name-reuse}.test.ts",
  "test/operations/tags/{deploying,confirming}.test.ts",
  "test/operations/gate/{team,detours,faces}.test.ts",
  "test/operations/{evals/evaluators,fragments/sharing,import/services,models/faults}.test.ts",
  "test/{cli/evals/report,library/outages,formats/translate/handlebars}.test.ts",
];
/** These ask a real model, which `.ci/install-model` installs. */
const MODELS = "test/models/**/*.test.ts";

const shared = {
  // A worker loads the source once, for all of its files. So a test puts back whatever it changes in the process.
  isolate: false,
  unstubEnvs: true,
  env: { TZ: "UTC" },
  // The limit only catches a hang: speed is for the benchmark to judge.
  testTimeout: 240_000,
  hookTimeout: 240_000,
};

export default defineConfig({
  test: {
    globalSetup: "test/support/global-setup.ts",
    // A worker often waits for git, so no core needs to be kept free.
    maxWorkers: "100%",
    projects: [
      {
        test: {
          ...shared,
          name: "fast",
          include: ["test/**/*.test.ts"],
          exclude: [...configDefaults.exclude, SLOW, MODELS, ...STORIES],
          provide: { isBuilt: false },
        },
      },
      {
        test: {
          ...shared,
          name: "stories",
          include: STORIES,
          exclude: [...configDefaults.exclude, SLOW],
          provide: { isBuilt: false },
        },
      },
      {
        test: {
          ...shared,
          name: "slow",
          include: [SLOW],
          exclude: [...configDefaults.exclude, MODELS],
          provide: { isBuilt: true },
        },
      },
      {
        test: {
          ...shared,
          name: "models",
          include: [MODELS],
          globalSetup: "test/models/llama-server.ts",
          provide: { isBuilt: true },
        },
      },
    ],
    coverage: {
      include: ["src/**/*.ts"],
      // The page runs in a browser, and the two entries in a process of their own.
      exclude: ["src/web/**", "src/cli/{main,start}.ts", "**/*.d.ts"],
      reporter: ["text", "html"],
      skipFull: true,
    },
  },
});
