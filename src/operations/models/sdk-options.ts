import { baseOf, type Endpoint } from "./endpoints.js";

/** The longest time that a timer takes. */
const NEVER = 2 ** 31 - 1;

/** What both SDKs are told. Retries and time limits are ours, and so are all messages. */
export function sdkOptions(endpoint: Endpoint) {
  return {
    baseURL: baseOf(endpoint),
    defaultQuery: Object.fromEntries(endpoint.url.searchParams),
    // Without one, an SDK looks for a key by itself.
    apiKey: endpoint.key ?? "none",
    maxRetries: 0,
    timeout: NEVER,
    logLevel: "off",
  } as const;
}
