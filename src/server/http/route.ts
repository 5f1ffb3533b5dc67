import type { Context, Hono } from "hono";
import type { z } from "zod";
import type { Person } from "../../git/model/types.js";
import type { Remark, Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import type { Caller } from "./access.js";
import { authorize, type Env } from "./context.js";
import { checked, parseJson, readBody } from "./input.js";
import type { Failure } from "./refusal.js";
import { baseVersion, Reply } from "./replies.js";
import type { Right } from "./tokens.js";

type ParamsOf<Path> = Path extends `${string}{${infer Name}}${infer Rest}`
  ? Record<Name extends `${infer Bare}+` ? Bare : Name, string> & ParamsOf<Rest>
  : unknown;

interface Call<Path, Query, Body> {
  params: ParamsOf<Path>;
  query: Query;
  body: Body;
  caller: Caller;
}

/** What every writing operation takes from the request itself. */
export interface Writer {
  author: Person | undefined;
  ifNewest: string | undefined;
}

interface Description<Path, Query, Body> {
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** `{name}` stands for one segment, and `{name+}` for one or more. */
  path: Path;
  summary: string;
  query?: z.ZodType<Query>;
  body?: z.ZodType<Body>;
  /** The shape of the answer, or its media type where that is not JSON. */
  answer?: z.ZodType | string;
  status?: 201 | 204;
  /** The answer depends on who asks, so it is not kept for others. */
  personal?: true;
  /** Takes `If-Match`. */
  conditional?: true;
}

/** One operation of an API, as data: it is both served and documented from this. */
export interface Route extends Description<string, unknown, unknown> {
  right: Right;
  run(c: Context<Env>, call: Call<string, unknown, unknown>): Promise<Reply>;
}

/** Routes under one prefix, whose errors have one shape. */
export interface Api {
  base: string;
  routes: readonly Route[];
  failure(failure: Failure, path: string): { status: number; body: unknown };
}

export function reading<Path extends string, Query, Body>(
  description: Description<Path, Query, Body>,
  handle: (store: Store, call: Call<Path, Query, Body>) => Promise<unknown>,
): Route {
  const isShared = description.method === "GET" && !description.personal;
  const run: Route["run"] = async (c, call) => {
    const { backend, replies } = c.var.services;
    const store = await backend.store();
    const reply = asReply(await handle(store, call as Call<Path, Query, Body>));
    if (isShared) replies.set(store, c.env.incoming.url ?? "", reply);
    return reply;
  };
  return { ...description, right: "read", run };
}

export function writing<Path extends string, Query, Body>(
  description: Description<Path, Query, Body>,
  handle: (
    repo: Repo,
    call: Call<Path, Query, Body> & { writer: Writer; remarks: Remark[] },
  ) => Promise<unknown>,
): Route {
  const run: Route["run"] = async (c, call) => {
    const writer = { author: call.caller.author, ifNewest: baseVersion(c.req.header("if-match")) };
    const remarks: Remark[] = [];
    const result = await c.var.services.backend.write(
      (repo) => handle(repo, { ...(call as Call<Path, Query, Body>), writer, remarks }),
      { dryRun: Object(call.body).dryRun === true, onRemark: (remark) => remarks.push(remark) },
    );
    return asReply(result);
  };
  return { ...description, right: "write", run };
}

function asReply(result: unknown): Reply {
  return result instanceof Reply ? result : Reply.json(result ?? null);
}

export function mount(app: Hono<Env>, { base, routes }: Pick<Api, "base" | "routes">): void {
  for (const route of routes) {
    const pattern = route.path.replace(/\{(\w+)(\+?)\}/g, (_, name, many) => `:${name}${many ? "{.+}" : ""}`);
    app.on(route.method, base + pattern, (c) => serve(c, route));
  }
}

async function serve(c: Context<Env>, route: Route): Promise<Response> {
  const caller = authorize(c, route.right);
  const query = route.query && checked(route.query, c.req.query(), "query");
  const body = route.body && checked(route.body, parseJson(await readBody(c.env.incoming)), "body");
  const reply = await route.run(c, { params: c.req.param(), query, body, caller });

  if (route.status === 204) return c.body(null, 204);
  if (route.method === "GET" && reply.isHeld(c.req.header("if-none-match")))
    return c.body(null, 304, { etag: reply.etag });
  return new Response(reply.body as BodyInit, { status: route.status, headers: { ...reply.headers } });
}
