import { accessSync, constants, mkdtempSync, rmSync, statfsSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { compileSchemas } from "../../scripts/schemas.js";

declare module "vitest" {
  interface ProvidedContext {
    /** Whether the test file may use what `npm run build` makes. */
    isBuilt: boolean;
    /** Holds every folder that the tests make, until the run ends. */
    scratchRoot: string;
  }
}

const MEMORY = "/dev/shm";
/** The tests of the package install it several times. */
const BYTES_NEEDED = 2 ** 31;

export async function setup(project: TestProject) {
  // The validators are the one generated part of the source.
  await compileSchemas();
  const root = folderInMemory() ?? mkdtempSync(join(tmpdir(), "prompts-"));
  project.provide("scratchRoot", root);
  return () => rmSync(root, { recursive: true, force: true, maxRetries: 5 });
}

/** On a disk, making and flushing git's small files takes nearly half of a test's time. */
function folderInMemory() {
  let folder: string | undefined;
  try {
    const { bavail, bsize } = statfsSync(MEMORY);
    if (bavail * bsize < BYTES_NEEDED) return undefined;
    folder = mkdtempSync(join(MEMORY, "prompts-"));
    // Containers often forbid running programs from there, and hooks are programs.
    writeFileSync(join(folder, "program"), "", { mode: 0o755 });
    accessSync(join(folder, "program"), constants.X_OK);
    return folder;
  } catch {
    if (folder) rmSync(folder, { recursive: true });
    return undefined;
  }
}
