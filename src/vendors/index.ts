export { fromHelicone, heliconeVersion, toHelicone } from "./helicone.js";
export { fromLangfuse, keywordsOf, langfuseConfig, toLangfuse } from "./langfuse.js";
export { langWatchConfigData, toLangWatch, UNRENDERABLE } from "./langwatch.js";
export { fromLangWatch, fromLangWatchSync } from "./langwatch-in.js";
export type { Inward, Outward } from "./translation.js";
