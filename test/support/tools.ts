import { existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./project.js";

/** A program that `.ci/install-tools` took from conda-forge, or undefined where it has not run. */
export function tool(environment: string, program = environment): string | undefined {
  const path = join(ROOT, ".tools", environment, "bin", program);
  return existsSync(path) ? path : undefined;
}

/** A program of the environment that `npm test` makes from python/requirements-test.txt, such as `mypy`. */
export function python(program = "python"): string {
  const path = tool("python", program);
  if (path === undefined) throw new Error(`.tools/python has no ${program}; \`npm run python\` installs it`);
  return path;
}
