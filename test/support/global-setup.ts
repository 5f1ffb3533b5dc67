import { compileSchemas } from "../../scripts/schemas.js";

declare module "vitest" {
  interface ProvidedContext {
    /** Whether the test file may use what `npm run build` makes. */
    isBuilt: boolean;
  }
}

/** The validators are the one generated part of the source. */
export const setup = compileSchemas;
