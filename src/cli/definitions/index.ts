import { CHECKING } from "./checking.js";
import type { Group } from "./definition.js";
import { EDITING } from "./editing.js";
import { MOVING } from "./import-export.js";
import { INTEGRATIONS } from "./integrations.js";
import { PAGE } from "./page.js";
import { PINS } from "./pins.js";
import { READING } from "./reading.js";
import { SERVING } from "./serving.js";
import { SHARING } from "./sharing.js";
import { TAGS } from "./tags.js";
import { TYPES } from "./types.js";

/** In the order of `--help`. Groups with the same title are shown as one. */
export const GROUPS: readonly Group[] = [
  EDITING,
  READING,
  TAGS,
  SHARING,
  PINS,
  CHECKING,
  TYPES,
  PAGE,
  SERVING,
  MOVING,
  INTEGRATIONS,
];
