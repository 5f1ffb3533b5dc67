import type { HttpBindings } from "@hono/node-server";
import type { Context } from "hono";
import type { Remark } from "../../store/repo/repo.js";
import type { Access, Caller } from "./access.js";
import type { Backend } from "./backend.js";
import type { ReplyCache } from "./replies.js";
import type { Right } from "./tokens.js";

/** What all requests share. */
export interface Services {
  backend: Backend;
  access: Access;
  replies: ReplyCache;
  /** Aborts when the server stops. Absent where it may not call models. */
  modelCalls?: AbortSignal;
  onRemark?: (remark: Remark) => void;
}

export interface Env {
  Bindings: HttpBindings;
  Variables: { services: Services };
}

/** Who is calling. Throws a 401 or 403 unless they have the right. */
export function authorize(c: Context<Env>, right: Right): Caller {
  const { access } = c.var.services;
  return access.require(access.identify(c.env.incoming.headers), right);
}
