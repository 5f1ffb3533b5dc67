import { delimiter, dirname } from "node:path";
import type { Env } from "../support/project.js";
import { tool } from "../support/tools.js";

const current = tool("git");

/** Puts conda-forge's git before the machine's. Undefined where `.ci/install-tools` has not run. */
export const CURRENT_GIT: Env | undefined = current
  ? { PATH: dirname(current) + delimiter + process.env.PATH }
  : undefined;

export const GITS = [
  { name: "the machine's git", env: {} as Env },
  ...(CURRENT_GIT ? [{ name: "a current git", env: CURRENT_GIT }] : []),
];
