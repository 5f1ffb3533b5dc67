import { z } from "zod";
import { ConflictError } from "../../base/errors.js";
import { save } from "../../operations/prompts/save.js";
import { API } from "../api/index.js";
import { type Api, type Route, reading, writing } from "../http/route.js";
import { detailOf } from "./detail.js";
import { fragmentFilesOf, startingText } from "./editing.js";
import { fileStatesOf } from "./file-states.js";
import { fingerprintOf } from "./fingerprint.js";
import { overviewOf, overviewQuery, prepareSearch } from "./overview.js";
import { PUBLISHING } from "./publishing.js";
import { workspaceOf } from "./workspace.js";

/** For an answer that depends on the working files: the server's cache follows only the refs, and must not keep it. */
const READ = { method: "GET", personal: true } as const;

/** What only the page needs. It ships with the server, so these shapes are free to change. */
const ROUTES: readonly Route[] = [
  reading(
    { ...READ, path: "/fingerprint", summary: "Get a text that changes when the repo does" },
    fingerprintOf,
  ),
  reading({ ...READ, path: "/workspace", summary: "Describe the repo" }, workspaceOf),
  reading(
    { ...READ, path: "/prompts", summary: "Search the prompts", query: overviewQuery },
    (store, { query }) => overviewOf(store, query),
  ),
  reading(
    { ...READ, path: "/files", summary: "Prepare a search, and count the files that are not saved" },
    async (store) => {
      await prepareSearch(store);
      return (await fileStatesOf(store)).length;
    },
  ),
  ...PUBLISHING,
  reading(
    { ...READ, path: "/prompts/{name}", summary: "Get a prompt's versions and file" },
    (store, { params }) => detailOf(store, params.name),
  ),
  reading(
    { ...READ, path: "/prompts/{ref}/text", summary: "Get the text that an edit of a version starts from" },
    (store, { params }) => startingText(store, params.ref),
  ),
  reading({ ...READ, path: "/fragment-files", summary: "Get every fragment's text" }, fragmentFilesOf),
  writing(
    {
      method: "POST",
      path: "/prompts/{name}/save",
      summary: "Save a prompt's file as it is on disk",
      edits: true,
      body: z.strictObject({ message: z.string() }),
    },
    (repo, { params, body, writer }) => {
      if (!writer.commitOnly) return save(repo, { ...body, author: writer.author, names: [params.name] });
      throw new ConflictError("edits here go to review, so a file on the server's disk cannot be saved", {
        hint: "make the edit in the editor",
      });
    },
  ),
];

export const PAGE: Api = { base: "/ui/api", routes: ROUTES, failure: API.failure };
