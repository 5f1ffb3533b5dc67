import { expect } from "vitest";
import { PromptsError } from "../../../src/base/errors.js";
import { open } from "../../library/support.js";
import { connect } from "../../mcp/support.js";
import { serve } from "../../server/support.js";
import type { Project } from "../../support/project.js";

/** What a person is told. */
export interface Told {
  ok: boolean;
  /** It says plainly that the change is not published yet. */
  notYet: boolean;
  words: string;
}

export interface Request {
  tag: string;
  name: string;
  /** None asks for a rollback. */
  version?: string;
  push: boolean;
  offline: boolean;
}

/** A command may refuse, or find nothing. Any other failure is a fault. */
export async function command(clone: Project, ...args: (string | false)[]): Promise<Told> {
  const { exit, stdout, stderr } = await clone.prompts(...args.filter((arg) => arg !== false));
  const words = stdout + stderr;
  expect([0, 3, 5], `prompts ${args.join(" ")}\n${words}`).toContain(exit);
  return { ok: exit === 0, notYet: words.includes("not published yet"), words };
}

const ofMoves = (moves: { published?: boolean }[]): Told => ({
  ok: true,
  notYet: moves.every(({ published }) => published === false),
  words: JSON.stringify(moves),
});

/** Each way to move a tag. */
export const FACES: Record<string, (clone: Project, request: Request) => Promise<Told>> = {
  cli(clone, { tag, name, version, push, offline }) {
    const move = version ? ["assign", tag, `${name}@${version}`] : ["rollback", tag, name];
    return command(clone, "tag", ...move, push && "--push", offline && "--offline");
  },

  async library(clone, { tag, name, version, push }) {
    const { prompts } = await open(clone);
    const { tags } = prompts;
    const move = version
      ? tags.assign(tag, `${name}@${version}`, { push })
      : tags.rollback(tag, { name, push });
    return move.then(ofMoves, (error) => {
      if (!(error instanceof PromptsError && ["conflict", "not_found"].includes(error.code))) throw error;
      return { ok: false, notYet: false, words: error.message };
    });
  },

  async http(clone, { tag, name, version, push }) {
    const server = await serve(clone, ...(push ? ["--push"] : []));
    const [move, body] = version ? ["assign", { refs: [`${name}@${version}`] }] : ["rollback", { name }];
    const answer = await server.call(`POST /api/v1/tags/${tag}/${move}`, { body });
    server.child.kill();
    await server.exited;
    expect([200, 404, 409], answer.text).toContain(answer.status);
    return answer.status === 200 ? ofMoves(answer.body) : { ok: false, notYet: false, words: answer.text };
  },

  async mcp(clone, { tag, name, version }) {
    const { attempt } = await connect(clone);
    const { isError, text } = await attempt("assign_prompt_tag", {
      idOrHandle: name,
      tag,
      versionId: version,
    });
    return { ok: !isError, notYet: text.includes("not published yet"), words: text };
  },
};
