import { type Problem, UsageError } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { childOf, isObject, valueAt } from "../../base/json.js";
import { type Dump, VENDOR_NAMES, type Vendor } from "../../formats/dumps.js";
import { untoldByLangWatch, withKnownTimes } from "../../formats/langwatch/untold.js";
import { type Access, Api, FailingError, RefusedError } from "./http.js";

const PAGE_SIZE = 100;
const AT_ONCE = 4;

/** What a service holds, in the shape that a file of its data has. */
export interface Download extends Dump {
  tags?: string[];
  /** What its API does not tell. */
  warnings?: Problem[];
}

export interface ServiceOptions {
  env: Record<string, string | undefined>;
  /** The names or ids of the only prompts to read. */
  only?: readonly string[];
  onProgress?: (line: string) => void;
}

type Wanted = (...names: (Json | undefined)[]) => boolean;

interface Service {
  variables: readonly string[];
  headers(keys: string[]): Access["headers"];
  download(api: Api, wanted: Wanted): Promise<Download>;
}

const SERVICES: Record<Vendor, Service> = {
  langwatch: {
    variables: ["LANGWATCH_API_KEY"],
    headers: ([key = ""]) => ({ "x-auth-token": key, authorization: `Bearer ${key}` }),
    download: fromLangWatch,
  },
  helicone: {
    variables: ["HELICONE_API_KEY"],
    headers: ([key]) => ({ authorization: `Bearer ${key}` }),
    download: fromHelicone,
  },
  langfuse: {
    variables: ["LANGFUSE_PUBLIC_KEY", "LANGFUSE_SECRET_KEY"],
    headers: (keys) => ({ authorization: `Basic ${Buffer.from(keys.join(":")).toString("base64")}` }),
    download: fromLangfuse,
  },
};

export function download(vendor: Vendor, url: string, options: ServiceOptions): Promise<Download> {
  const { env, only, onProgress = () => undefined } = options;
  const service = SERVICES[vendor];
  const secrets = Object.fromEntries(service.variables.map((name) => [name, keyIn(env, name)]));
  const access = { vendor: VENDOR_NAMES[vendor], headers: service.headers(Object.values(secrets)), secrets };
  const wanted: Wanted = (...names) => !only || only.some((name) => names.includes(name));
  return service.download(new Api(url, access, onProgress), wanted);
}

function keyIn(env: ServiceOptions["env"], name: string): string {
  const key = env[name]?.trim() ?? "";
  if (/^[ -~]+$/.test(key)) return key;
  throw new UsageError(key ? `${name} has characters that no key has` : `${name} is not set`, {
    hint: "set it in the environment to a key that may read the prompts",
  });
}

/** LangWatch pages neither its prompts nor their versions. */
async function fromLangWatch(api: Api, wanted: Wanted): Promise<Download> {
  const prompts = mapsIn(await api.read("/api/prompts"), api).filter(({ handle, id }) => wanted(handle, id));
  const dump = await gather(api, prompts, async ({ id, handle, scope, tags = [] }, dump) => {
    const name = String(handle ?? id);
    await orSkip(api, dump, { name, label: "its versions" }, async () => {
      const versions = mapsIn(
        await api.read(`/api/prompts/${encodeURIComponent(String(id ?? handle))}/versions`),
        api,
      );
      for (const version of withKnownTimes(versions)) {
        const all = [version.tags ?? [], tags].flat();
        dump.items.push({ ...(scope && { scope }), ...version, handle: name, tags: all });
      }
    });
  });
  // Servers from before tags were added have no such route.
  const tags = await api.read("/api/prompts/tags").catch(unlessRefused);
  const names = Array.isArray(tags) ? mapsIn(tags, api).map(({ name }) => String(name)) : [];
  return { ...dump, tags: names, warnings: untoldByLangWatch(dump.items) };
}

async function fromLangfuse(api: Api, wanted: Wanted): Promise<Download> {
  const route = "/api/public/v2/prompts";
  const prompts = await everyPage("name", async (page) => {
    const answer = await api.read(`${route}?page=${page + 1}&limit=${PAGE_SIZE}`);
    const isLast = page + 1 >= Number(valueAt(answer, ["meta", "totalPages"]));
    return { items: mapsIn(childOf(answer, "data"), api), isLast };
  });
  const chosen = prompts.filter(({ name }) => wanted(name));
  return gather(api, chosen, async ({ name, versions }, dump) => {
    for (const version of [versions ?? []].flat()) {
      await orSkip(api, dump, { name: String(name), label: `version ${version}` }, async () => {
        const path = `${route}/${encodeURIComponent(String(name))}?version=${Number(version)}`;
        // It fails on a version whose inclusion is gone. As stored, that version can tell which.
        const found = await api.read(path).catch((error) => {
          if (error instanceof FailingError || error instanceof RefusedError)
            return api.read(`${path}&resolve=false`);
          throw error;
        });
        dump.items.push(...mapsIn([found], api));
      });
    }
  });
}

async function fromHelicone(api: Api, wanted: Wanted): Promise<Download> {
  const prompts = await everyPage("id", async (page) => {
    const query = { search: "", tagsFilter: [], page, pageSize: PAGE_SIZE };
    return { items: mapsIn(await askHelicone(api, "query", query), api), isLast: false };
  });
  // It lists the newest first. With the oldest first, of two with one name the same one always gives way.
  const chosen = prompts.filter(({ name, id }) => wanted(name, id)).reverse();
  return gather(api, chosen, async ({ id = null, name, tags = [] }, dump) => {
    const title = String(name ?? id);
    const { versions, total } = await heliconeVersions(api, id);
    if (versions.length < total) {
      const reason = "Helicone lists only the newest 50 versions of each major";
      dump.skipped.push({
        name: title,
        label: `${total - versions.length} of its ${total} versions`,
        reason,
      });
    }
    for (const version of versions) {
      await orSkip(
        api,
        dump,
        { name: title, label: `version ${version.major_version}.${version.minor_version}` },
        async () => {
          const found = await askHelicone(api, "query/version", { promptVersionId: version.id ?? null });
          const promptBody = await api.follow(String(childOf(found, "s3_url")));
          dump.items.push({ ...version, prompt_id: id, name: title, tags, promptBody });
        },
      );
    }
  });
}

/** The list of versions is cut off with no way to page, but it can be asked for one major at a time. */
async function heliconeVersions(
  api: Api,
  promptId: Json,
): Promise<{ versions: JsonObject[]; total: number }> {
  const listed = async (filter: JsonObject): Promise<JsonObject[]> =>
    mapsIn(await askHelicone(api, "query/versions", { promptId, ...filter }), api);
  const versions = new Map((await listed({})).map((version) => [version.id, version]));
  const counts = await askHelicone(api, "query/total-versions", { promptId }).catch(unlessRefused);
  const total = Number(childOf(counts, "totalVersions") ?? 0);
  const highest = Number(childOf(counts, "majorVersions") ?? 0);
  for (let majorVersion = 0; versions.size < total && majorVersion <= highest; majorVersion++) {
    for (const version of await listed({ majorVersion })) versions.set(version.id, version);
  }
  return { versions: [...versions.values()], total };
}

async function askHelicone(api: Api, route: string, query: JsonObject): Promise<Json | undefined> {
  const answer = await api.read(`/v1/prompt-2025/${route}`, query);
  const error = childOf(answer, "error");
  if (error) throw api.refused(typeof error === "string" ? error : JSON.stringify(error));
  return childOf(answer, "data");
}

/** Stops at a page that brings nothing new, so that a server which ignores `page` cannot hold it for ever. */
async function everyPage(
  key: string,
  read: (page: number) => Promise<{ items: JsonObject[]; isLast: boolean }>,
): Promise<JsonObject[]> {
  const found = new Map<Json | undefined, JsonObject>();
  for (let page = 0; ; page++) {
    const before = found.size;
    const { items, isLast } = await read(page);
    for (const item of items) found.set(item[key], item);
    if (isLast || found.size === before) return [...found.values()];
  }
}

/** Reads a few prompts at a time, and keeps their order. */
async function gather(
  api: Api,
  prompts: readonly JsonObject[],
  read: (prompt: JsonObject, dump: Dump) => Promise<void>,
): Promise<Dump> {
  const jobs = prompts.map((prompt): [JsonObject, Dump] => [prompt, { items: [], skipped: [] }]);
  const waiting = jobs.toReversed();
  let done = 0;
  const work = async (): Promise<void> => {
    try {
      for (let job = waiting.pop(); job; job = waiting.pop()) {
        await read(...job);
        api.progress(`Reading prompts: ${++done} of ${prompts.length}`);
      }
    } finally {
      waiting.length = 0;
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return { items: jobs.flatMap(([, dump]) => dump.items), skipped: jobs.flatMap(([, dump]) => dump.skipped) };
}

/** One thing that a working service cannot give does not keep the others out. */
async function orSkip(
  api: Api,
  dump: Dump,
  what: { name: string; label: string },
  read: () => Promise<void>,
): Promise<void> {
  try {
    await read();
  } catch (error) {
    if (error instanceof FailingError) await api.requireUp();
    else if (!(error instanceof RefusedError)) throw error;
    dump.skipped.push({ ...what, reason: error.message });
  }
}

function unlessRefused(error: unknown): undefined {
  if (error instanceof RefusedError) return undefined;
  throw error;
}

function mapsIn(list: Json | undefined, api: Api): JsonObject[] {
  if (Array.isArray(list) && list.every(isObject)) return list;
  throw api.unexpected("prompts");
}
