import { z } from "zod";
import manifest from "../../../package.json" with { type: "json" };
import { mapValues } from "../../base/json.js";
import { EVENT_STREAM } from "../http/events.js";
import type { Api, Route } from "../http/route.js";
import { failure, NAMED } from "./shapes.js";

const SCHEMAS = "#/components/schemas/";

const PATH_PARAMETERS: Record<string, string> = {
  name: "A prompt's name or id, percent-encoded as one segment.",
  ref: "A reference such as triage, triage@1.X.X or triage:production, percent-encoded as one segment.",
  tag: "A tag's name.",
};

export function openApiDocument({ base, routes }: Pick<Api, "base" | "routes">): object {
  const paths: Record<string, object> = {};
  for (const route of routes)
    paths[base + route.path] = {
      ...paths[base + route.path],
      [route.method.toLowerCase()]: operation(route),
    };
  const { schemas } = z.toJSONSchema(NAMED, { uri: (id) => SCHEMAS + id, io: "input" });
  return {
    openapi: "3.1.0",
    info: { title: manifest.name, description: manifest.description, version: manifest.version },
    security: [{ token: [] }],
    paths,
    components: {
      securitySchemes: { token: { type: "http", scheme: "bearer" } },
      schemas: Object.fromEntries(Object.entries(schemas).map(([id, schema]) => [id, embedded(schema)])),
    },
  };
}

function operation(route: Route): object {
  const { method, path, summary, right, body, answer, headers, callsModels, events, status = 200 } = route;
  return {
    operationId: method.toLowerCase() + path.replace(/\W+(\w?)/g, (_, first: string) => first.toUpperCase()),
    summary,
    description: `Needs a token that may ${right}${callsModels ? ", and a server that was started with --models" : ""}.`,
    parameters: parameters(route),
    requestBody: body && { required: true, content: content(body) },
    responses: {
      [status]: {
        description: events
          ? `Done. A stream has ${events}, and ends with \`result\` or \`error\`.`
          : "Done.",
        headers: headers && described(headers),
        content: answer && { ...content(answer), ...(events && content(EVENT_STREAM)) },
      },
      ...(method === "GET" && { 304: { description: "The ETag in If-None-Match is still current." } }),
      default: { description: "Refused, or failed.", content: content(failure) },
    },
  };
}

function parameters({ path, query, conditional }: Route): object[] {
  const text = { type: "string" };
  const { properties = {}, required = [] } = query ? z.toJSONSchema(query, { io: "input" }) : {};
  const description =
    "The ETag or id of the version that this builds on. It is a 409 if another is highest by now.";
  return [
    ...Array.from(path.matchAll(/\{(\w+)\}/g), ([, name = ""]) => ({
      name,
      in: "path",
      required: true,
      description: PATH_PARAMETERS[name],
      schema: text,
    })),
    ...Object.entries(properties).map(([name, schema]) => ({
      name,
      in: "query",
      required: required.includes(name),
      schema,
    })),
    ...(conditional ? [{ name: "If-Match", in: "header", description, schema: text }] : []),
  ];
}

function described(headers: Record<string, string>): object {
  return mapValues(headers, (description) => ({ description, schema: { type: "string" } }));
}

function content(shape: z.ZodType | string): object {
  return typeof shape === "string" ? { [shape]: {} } : { "application/json": { schema: schemaOf(shape) } };
}

function schemaOf(shape: z.core.$ZodType): object {
  const id = NAMED.get(shape)?.id;
  if (id) return { $ref: SCHEMAS + id };
  if (shape instanceof z.ZodArray) return { type: "array", items: schemaOf(shape.element) };
  return embedded(z.toJSONSchema(shape, { io: "input" }));
}

function embedded({ $schema: _dialect, $id: _id, ...schema }: z.core.JSONSchema.BaseSchema): object {
  return schema;
}
