import { CHECKING } from "./checking.js";
import type { Group } from "./definition.js";
import { EDITING } from "./editing.js";
import { IMPORT_EXPORT } from "./import-export.js";
import { INTEGRATIONS } from "./integrations.js";
import { MODELS } from "./models.js";
import { PINS } from "./pins.js";
import { READING } from "./reading.js";
import { SERVING } from "./serving.js";
import { SHARING } from "./sharing.js";
import { TAGS } from "./tags.js";

/** In the order of `--help`. */
export const GROUPS: readonly Group[] = [
  EDITING,
  READING,
  MODELS,
  TAGS,
  SHARING,
  PINS,
  CHECKING,
  SERVING,
  IMPORT_EXPORT,
  INTEGRATIONS,
];
