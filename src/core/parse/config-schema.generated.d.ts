// scripts/schemas.ts compiles this module from schemas/config.schema.json.
import type { Shape, Validator } from "./schema.js";

export const validate: Validator;
export const shape: Shape;
