import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import type { Context, Hono } from "hono";
import type { Env } from "../http/context.js";
import { Reply } from "../http/replies.js";

/** The addresses of the views. Each is the same document, and its script tells them apart. */
const VIEWS = ["/", "/new", "/tags", "/tags/:tag", "/prompts/*", "/fragments", "/fragments/:name"];

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

/** Nothing inline and nothing from another host. Trusted Types leave no way to turn a string into markup. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join("; ");

/** The page holds no data, so it is served without a token: it is what asks for one. */
export function mountAssets(app: Hono<Env>): void {
  let files: Map<string, Reply> | undefined;
  const serve = (c: Context<Env>, name: string): Response | Promise<Response> => {
    files ??= readBuilt();
    const file = files.get(name);
    if (!file) return c.notFound();
    if (file.isHeld(c.req.header("if-none-match"))) return c.body(null, 304, { etag: file.etag });
    const headers = { ...file.headers, "content-security-policy": POLICY, "referrer-policy": "same-origin" };
    return new Response(file.body as BodyInit, { headers });
  };
  app.on("GET", VIEWS, (c) => serve(c, "index.html"));
  app.get("/ui/assets/:name", (c) => serve(c, c.req.param("name")));
}

/** A request only ever picks from this map, so no address reaches the disk. */
function readBuilt(): Map<string, Reply> {
  const folder = join(import.meta.dirname, "../web");
  return new Map(
    readdirSync(folder).map((name) => [
      name,
      new Reply(readFileSync(join(folder, name), "utf8"), { type: TYPES[extname(name)] ?? "text/plain" }),
    ]),
  );
}
