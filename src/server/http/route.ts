import type { Context, Hono } from "hono";
import type { z } from "zod";
import type { Person } from "../../git/model/types.js";
import type { Remark, Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import type { Call, Habits, Live, WriteRequest } from "./backend.js";
import { addressIn, languageOf } from "./client.js";
import { authorize, type Env } from "./context.js";
import { streamed } from "./events.js";
import { checked, parseJson, readBody } from "./input.js";
import { type Failure, Refusal } from "./refusal.js";
import { Reply, replyKey } from "./replies.js";

type ParamsOf<Path> = Path extends `${string}{${infer Name}}${infer Rest}`
  ? Record<Name extends `${infer Bare}+` ? Bare : Name, string> & ParamsOf<Rest>
  : unknown;

/** What every writing operation takes from the request itself. */
export interface Writer {
  author: Person | undefined;
  ifNewest: string | undefined;
  /** Set where edits go to review. The repo's hooks are then left to the checks of the pull request. */
  isProposal?: true;
  commitOnly?: true;
  verify?: false;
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
  /** What each header of its own says in the answer. */
  headers?: Record<string, string>;
  status?: 201 | 204;
  /** The answer depends on who asks, or on more than the versions and tags, so it is not kept. */
  personal?: true;
  /** Takes no token, but the signature of a link that `link` gave out. Its answer is not kept. */
  signed?: true;
  /** Takes `If-Match`. */
  conditional?: true;
  /** Changes a prompt's file, so it goes to review where the repo asks for that. */
  edits?: true;
  /** Fetches or publishes by itself, so the server does neither around it. */
  transfers?: true;
  /** Needs `--models`. It waits for no write, and holds none up. */
  callsModels?: true;
  /** Records results, which a server that publishes then pushes. */
  records?: true;
  /** What a body with `stream` gets before the event `result` or `error`. */
  events?: string;
}

/** One operation of an API, as data: it is both served and documented from this. */
export type Route = Description<string, unknown, unknown> &
  (
    | { right: "read"; read(store: Store, call: Call & ReadCall): Promise<Reply> }
    | { right: "write"; write(repo: Repo, call: Call & WriteCall): Promise<Reply> }
  );

export interface ReadCall extends Habits {
  /** The URL of a `signed` route, which the caller can fetch for a short while with no token. */
  link(path: string): string;
}

interface WriteCall extends Habits {
  writer: Writer;
  remarks: Remark[];
  live: Live;
}

/** Routes under one prefix, whose errors have one shape. */
export interface Api {
  base: string;
  routes: readonly Route[];
  /** It stands in for another company's API, whose clients take none of our options. */
  face?: "vendor";
  /** Its answers can say that an edit awaits review. Any other API has to say so in an error. */
  tellsOfReview?: true;
  failure(failure: Failure, path: string): { status: number; body: unknown };
}

export function reading<Path extends string, Query, Body>(
  description: Description<Path, Query, Body>,
  handle: (store: Store, call: Call<ParamsOf<Path>, Query, Body> & ReadCall) => Promise<unknown>,
): Route {
  return {
    ...description,
    right: "read",
    read: async (store, call) => asReply(await handle(store, call as Parameters<typeof handle>[1])),
  };
}

export function writing<Path extends string, Query, Body>(
  description: Description<Path, Query, Body>,
  handle: (repo: Repo, call: Call<ParamsOf<Path>, Query, Body> & WriteCall) => Promise<unknown>,
): Route {
  return {
    ...description,
    right: "write",
    write: async (repo, call) => asReply(await handle(repo, call as Parameters<typeof handle>[1])),
  };
}

export function routeId(base: string, { method, path }: Route): string {
  return `${method} ${base}${path}`;
}

function asReply(result: unknown): Reply {
  return result instanceof Reply ? result : Reply.json(result ?? null);
}

export function mount(app: Hono<Env>, { base, routes }: Pick<Api, "base" | "routes">): void {
  for (const route of routes) {
    const pattern = route.path.replace(/\{(\w+)(\+?)\}/g, (_, name, many) => `:${name}${many ? "{.+}" : ""}`);
    app.on(route.method, base + pattern, (c) => serve(c, route, routeId(base, route)));
  }
}

async function serve(c: Context<Env>, route: Route, id: string): Promise<Response> {
  const { access, backend, replies } = c.var.services;
  const { headers, url = "" } = c.env.incoming;
  const caller = route.signed ? access.requireSigner(c.req.path, c.req.query()) : authorize(c, route.right);
  const query = route.query && checked(route.query, c.req.query(), "query");
  const body = route.body && checked(route.body, parseJson(await readBody(c.env.incoming)), "body");
  const call = { params: c.req.param(), query, body, caller, language: languageOf(headers) };
  let reply: Reply;
  if (route.right === "write") {
    const request = { ...call, route: id, ifMatch: c.req.header("if-match") };
    if (route.events && Object(body).stream === true) return streamed((emit) => callModels(c, request, emit));
    reply = await (route.callsModels ? callModels(c, request) : backend.write(request));
  } else {
    const store = await backend.store();
    const link = (path: string): string => `${addressIn(headers)}${path}?${access.sign(caller, path)}`;
    reply = await route.read(store, { ...call, ...backend.habits, link });
    const isKept = route.method === "GET" && !route.personal && !route.signed;
    if (isKept) replies.set(store, replyKey(url, headers), reply);
  }

  if (route.status === 204) return c.body(null, 204);
  if (route.method === "GET" && reply.isHeld(c.req.header("if-none-match")))
    return c.body(null, 304, { etag: reply.etag });
  return new Response(reply.body as BodyInit, { status: route.status, headers: { ...reply.headers } });
}

/** Nobody pays for answers that nobody waits for, so the calls end with the connection, or with the server. */
async function callModels(
  c: Context<Env>,
  request: WriteRequest,
  emit: Live["emit"] = () => undefined,
): Promise<Reply> {
  const { backend, modelCalls } = c.var.services;
  if (!modelCalls) throw new Refusal("forbidden", "this server calls no model", "start it with --models");
  const { outgoing } = c.env;
  const leaving = new AbortController();
  const leave = (): void => leaving.abort();
  if (modelCalls.aborted || outgoing.destroyed) leave();
  outgoing.once("close", leave);
  modelCalls.addEventListener("abort", leave);
  try {
    return await backend.write(request, { signal: leaving.signal, emit });
  } finally {
    modelCalls.removeEventListener("abort", leave);
  }
}
