export { fromHelicone, heliconeVersion, toHelicone } from "./helicone/helicone.js";
export { fromLangfuse, keywordsOf, langfuseConfig, toLangfuse } from "./langfuse/langfuse.js";
export { fromLangWatch, fromLangWatchSync } from "./langwatch/inward.js";
export { langWatchConfigData, toLangWatch, UNRENDERABLE } from "./langwatch/outward.js";
export type { Inward, Language, Outward } from "./translate/translation.js";
