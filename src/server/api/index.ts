import { z } from "zod";
import { jsonObject } from "../http/input.js";
import { type Api, reading } from "../http/route.js";
import { CASES } from "./cases.js";
import { EVALS } from "./evals.js";
import { FRAGMENTS } from "./fragments.js";
import { openApiDocument } from "./openapi.js";
import { READS } from "./reads.js";
import * as shapes from "./shapes.js";
import { TAGS } from "./tags.js";
import { WRITES } from "./writes.js";

/** A query that we ignored would mislead: `?tag=production` would get the latest, and `?dryRun=true` a real write. */
const NO_QUERY = z.strictObject({});

export const API: Api = {
  base: "/api/v1",
  tellsOfReview: true,
  routes: [
    ...READS,
    ...WRITES,
    ...FRAGMENTS,
    ...TAGS,
    ...EVALS,
    ...CASES,
    reading(
      {
        method: "GET",
        path: "/me",
        summary: "Tell the token's name and right",
        answer: shapes.caller,
        personal: true,
      },
      async (_, { caller: { name, right } }) => ({ name, right }),
    ),
    reading(
      { method: "GET", path: "/openapi.json", summary: "Get this document", answer: jsonObject },
      async () => openApiDocument(API),
    ),
  ].map((route) => ({ query: NO_QUERY, ...route })),
  failure: ({ status, ...error }) => ({ status, body: { error } }),
};
