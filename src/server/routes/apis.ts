import { API } from "../api/index.js";
import type { Api } from "../http/route.js";
import { PAGE } from "../page/index.js";
import { HELICONE } from "../vendors/helicone.js";
import { LANGFUSE } from "../vendors/langfuse.js";
import { LANGWATCH } from "../vendors/langwatch.js";

export const APIS: readonly Api[] = [API, LANGWATCH, HELICONE, LANGFUSE, PAGE];
