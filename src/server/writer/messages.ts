import type { Remark } from "../../store/repo/repo.js";
import type { WriteRequest } from "../http/backend.js";
import type { Failure } from "../http/refusal.js";

export interface WriterOptions {
  dir: string;
  offline: boolean | undefined;
  push: boolean;
  sync: boolean;
}

/** What the server asks of the process that writes for it. With no request, it asks for a fetch. */
export interface Job {
  id: number;
  options: WriterOptions;
  request?: WriteRequest;
}

/** Tells that the job's caller has left. */
export interface Cancel {
  cancel: number;
}

export type Report =
  | { kind: "event"; id: number; event: string; data: object }
  | { kind: "done"; id: number; json: string; versionId?: string }
  | { kind: "failed"; id: number; failure: Failure }
  | { kind: "remark"; remark: Remark };
