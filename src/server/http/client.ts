import type { IncomingHttpHeaders } from "node:http";
import type { Language } from "../../formats/vendors.js";

/** Langfuse's clients name themselves. The other Python clients leave the user agent of httpx or requests. */
export function languageOf(headers: IncomingHttpHeaders): Language | undefined {
  const sdk = String(headers["x-langfuse-sdk-name"] ?? "");
  if (sdk === "javascript" || sdk === "langfuse-js") return "javascript";
  return /python/i.test(sdk || (headers["user-agent"] ?? "")) ? "python" : undefined;
}

/** The server's base URL as this client knows it, which behind a proxy only the proxy can tell. */
export function addressIn(headers: IncomingHttpHeaders): string {
  const forwarded = (part: string): string | undefined =>
    headers[`x-forwarded-${part}`]?.toString().split(",", 1)[0]?.trim();
  const scheme = forwarded("proto") === "https" ? "https" : "http";
  return `${scheme}://${forwarded("host") || headers.host}${forwarded("prefix")?.replace(/\/$/, "") ?? ""}`;
}
