import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

export const KEYS = {
  LANGWATCH_API_KEY: "lw-key-123",
  HELICONE_API_KEY: "hc-key-123",
  LANGFUSE_PUBLIC_KEY: "pk-123",
  LANGFUSE_SECRET_KEY: "sk-key-123",
};

export interface Asked {
  path: string;
  query: URLSearchParams;
  headers: IncomingHttpHeaders;
  body: Record<string, string | number>;
  origin: string;
}

type Answer = [status: number, body: unknown, headers?: Record<string, string>];
type Handler = (asked: Asked) => Answer;

/** Serves on loopback until the test ends. `before` may answer in the handler's place. */
export async function serve(handler: Handler, before?: (asked: Asked) => Answer | undefined) {
  const server = createServer(async (request, response) => {
    const {
      pathname: path,
      searchParams: query,
      origin,
    } = new URL(request.url ?? "", `http://${request.headers.host}`);
    const asked = {
      path,
      query,
      origin,
      headers: request.headers,
      body: JSON.parse((await text(request)) || "{}"),
    };
    const [status, body, headers] = before?.(asked) ?? handler(asked);
    response.writeHead(status, headers).end(typeof body === "string" ? body : JSON.stringify(body));
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export function day(number: number) {
  return new Date(Date.UTC(2025, 0, number)).toISOString();
}

export function langfuseVersion(name: string, version: number, prompt: unknown, more = {}) {
  const type = typeof prompt === "string" ? "text" : "chat";
  const known = { createdAt: day(version), createdBy: "writer", commitMessage: `Step ${version}` };
  return { name, version, type, prompt, config: {}, labels: [] as string[], tags: [], ...known, ...more };
}

/** Two prompts to a page, whatever is asked for. */
export function langfuse(versions: ReturnType<typeof langfuseVersion>[]): Handler {
  return ({ path, query, headers }) => {
    if (headers.authorization !== `Basic ${btoa(`${KEYS.LANGFUSE_PUBLIC_KEY}:${KEYS.LANGFUSE_SECRET_KEY}`)}`)
      return [401, { message: `no project has the key ${atob(headers.authorization?.slice(6) ?? "")}` }];
    const [, route, name] = /^(\/api\/public\/v2\/prompts)(?:\/([^/]+))?$/.exec(path) ?? [];
    if (route && !name) {
      const names = [...new Set(versions.map((one) => one.name))];
      const page = Number(query.get("page"));
      const data = names.slice(page * 2 - 2, page * 2).map((name) => {
        return {
          name,
          versions: versions
            .filter((one) => one.name === name)
            .map((one) => one.version)
            .reverse(),
        };
      });
      return [
        200,
        { data, meta: { page, limit: 2, totalItems: names.length, totalPages: Math.ceil(names.length / 2) } },
      ];
    }
    const found = versions.find(
      (one) => one.name === decodeURIComponent(name ?? "") && one.version === Number(query.get("version")),
    );
    return found ? [200, found] : [404, { message: "Prompt not found" }];
  };
}

export function langwatch(versions: { id: string; [field: string]: unknown }[], tags: string[]): Handler {
  return ({ path, headers }) => {
    if (headers["x-auth-token"] !== KEYS.LANGWATCH_API_KEY) return [401, { error: "Unauthorized" }];
    if (path === "/api/prompts") return [200, [...new Map(versions.map((one) => [one.id, one])).values()]];
    if (path === "/api/prompts/tags")
      return [200, tags.map((name) => ({ id: name, name, createdAt: day(1) }))];
    return [200, versions.filter(({ id }) => path === `/api/prompts/${id}/versions`).reverse()];
  };
}

export interface HeliconePrompt {
  id: string;
  name: string;
  versions: { major: number; minor: number; content: string; environments?: string[] }[];
}

/** Like the real one, it lists at most 50 versions, and keeps the bodies behind links that take no key. */
export function helicone(prompts: HeliconePrompt[]): Handler {
  const versions = prompts.flatMap(({ id, versions }) =>
    versions.map(({ major, minor, content, environments = [] }, index) => ({
      content,
      row: {
        ...{ id: `${id}-${index}`, prompt_id: id, major_version: major, minor_version: minor, environments },
        ...{ model: "gpt-4o", commit_message: `Step ${major}.${minor}`, created_at: day(index + 1) },
      },
    })),
  );
  return ({ path, headers, body, origin }) => {
    const stored = versions.find(({ row }) => path === `/bodies/${row.id}`);
    if (stored && headers.authorization) return [400, "only one way to sign is allowed"];
    if (stored) return [200, { model: "gpt-4o", messages: [{ role: "system", content: stored.content }] }];
    if (headers.authorization !== `Bearer ${KEYS.HELICONE_API_KEY}`)
      return [401, { error: "No API key found" }];
    const rows = versions.map(({ row }) => row).filter((row) => row.prompt_id === body.promptId);
    const start = Number(body.page) * Number(body.pageSize);
    const data = {
      query: prompts
        .toReversed()
        .slice(start, start + Number(body.pageSize))
        .map(({ id, name }) => ({ id, name, tags: [] })),
      "query/versions": rows
        .filter((row) => row.major_version === (body.majorVersion ?? row.major_version))
        .reverse()
        .slice(0, 50),
      "query/total-versions": { totalVersions: rows.length, majorVersions: rows.at(-1)?.major_version },
      "query/version": { s3_url: `${origin}/bodies/${body.promptVersionId}` },
    }[path.replace("/v1/prompt-2025/", "")];
    return [200, { data, error: null }];
  };
}
