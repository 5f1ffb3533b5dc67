import { type Context, Hono } from "hono";
import { NotFoundError } from "../base/errors.js";
import { API } from "./api/index.js";
import type { Env, Services } from "./http/context.js";
import { readBody } from "./http/input.js";
import { failureOf, Refusal } from "./http/refusal.js";
import { mount } from "./http/route.js";
import { mountAssets } from "./page/assets.js";
import { APIS } from "./routes/apis.js";

export function createApp(services: Services): Hono<Env> {
  const { backend, access } = services;
  const app = new Hono<Env>({ getPath });
  app.onError(fail);
  app.notFound((c) => fail(noSuchRoute(app, c), c));
  app.use((c, next) => {
    c.set("services", services);
    if (!access.isForeign(c.env.incoming.headers)) return next();
    const message = "the request names another host or origin, and this server has no tokens";
    throw new Refusal("forbidden", message, "use a localhost address, or set PROMPTS_TOKENS");
  });

  app.get("/healthz", async (c) => c.json(await backend.health(), 200, { "cache-control": "no-store" }));
  app.post("/webhook", async (c) => {
    const { incoming } = c.env;
    access.require(access.identifyHook(incoming.headers, await readBody(incoming)), "read");
    await backend.refresh();
    return c.json(await backend.health());
  });
  for (const api of APIS) mount(app, api);
  mountAssets(app);
  return app;
}

/** Still percent-encoded, so that a name is decoded once. A base URL that ends in a slash is forgiven. */
function getPath(request: Request): string {
  return new URL(request.url).pathname.replace(/^\/+/, "/").replace(/(?<=.)\/$/, "");
}

function fail(thrown: unknown, c: Context<Env>): Response {
  const failure = failureOf(thrown);
  const { status, body } = (APIS.find(({ base }) => c.req.path.startsWith(base)) ?? API).failure(
    failure,
    c.req.path,
  );
  if (failure.status >= 500) c.var.services.onRemark?.({ level: "warning", message: failure.message });
  if (failure.code === "unauthorized") c.header("www-authenticate", "Bearer");
  c.header("x-content-type-options", "nosniff");
  return c.json(body, status as 400);
}

function noSuchRoute(app: Hono<Env>, c: Context<Env>): Error {
  const { method, path } = c.req;
  const allowed = ["GET", "POST", "PUT", "PATCH", "DELETE"].filter((other) =>
    app.router.match(other, path)[0].some(([[, route]]) => route.method === other),
  );
  if (allowed.length === 0 || allowed.includes(method))
    return new NotFoundError(`there is no route ${path}`, {
      hint: `${API.base}/openapi.json lists the routes; a slash in a prompt's name is written %2F`,
    });
  c.header("allow", allowed.join(", "));
  return new Refusal(
    "method_not_allowed",
    `${path} does not take ${method}`,
    `it takes ${allowed.join(", ")}`,
  );
}
