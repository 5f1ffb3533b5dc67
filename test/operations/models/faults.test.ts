import { describe, expect, test } from "vitest";
import type { Step } from "../../support/model-server.js";
import { asking, WAYS } from "./support.js";

const NO_RETRIES = { PROMPTS_MODEL_RETRIES: "0" };

describe.each(WAYS)("$model, streamed: $streams", (way) => {
  test("408, 429 and 5xx are tried again", async () => {
    const { server, ask } = await asking([{ status: 408 }, { status: 429 }, { status: 529 }, "At last"], way);
    const reasons: string[] = [];
    expect((await ask({ onRetry: (reason) => reasons.push(reason) })).text).toBe("At last");
    expect(reasons).toEqual(
      [408, 429, 529].map((status) => `${server.host} answered ${status}: scripted failure`),
    );
  });

  test("a dropped connection is tried again", async () => {
    const { ask } = await asking([{ fault: "reset" }, "At last"], way);
    expect((await ask()).text).toBe("At last");
  });

  test("a request that the server finds wrong is not", async () => {
    const { server, failure } = await asking({ status: 400, text: "top_k timed out" }, way);
    expect((await failure()).message).toBe(`${server.host} answered 400: top_k timed out`);
    expect(server.requests).toHaveLength(1);
  });

  test.each(["break", "unfinished", "error"] as const)("half an answer is no answer: %s", async (fault) => {
    const { failure } = await asking({ text: "Half an ", fault }, { ...way, env: NO_RETRIES });
    expect(await failure()).toMatchObject({
      code: "network",
      message: expect.stringMatching(way.streams || fault === "break" ? /broke off/ : /not valid JSON/),
    });
  });

  test.each(["hang", "stall"] as const)("a server that goes silent is given up: %s", async (fault) => {
    const env = { PROMPTS_MODEL_TIMEOUT: "0.2" };
    const { server, failure } = await asking({ text: "Half an ", fault }, { ...way, env });
    expect(await failure()).toMatchObject({
      message: `${server.host} sent nothing for 0.2 s`,
      hint: expect.stringContaining("PROMPTS_MODEL_TIMEOUT"),
    });
  });

  test("an abort ends the call with its own reason", async () => {
    const controller = new AbortController();
    const reason = new Error("enough");
    const { ask } = await asking(() => {
      setTimeout(() => controller.abort(reason), 30);
      return { text: "Half an ", fault: "stall" };
    }, way);
    await expect(ask({ signal: controller.signal })).rejects.toBe(reason);
  });
});

test("a stream is tried again only while none of it was shown", async () => {
  const script: Step[] = [{ fault: "error" }, { text: "Half an ", fault: "break" }, { text: "Never" }];
  const { server, failure, shown } = await asking(script, { streams: true });
  expect((await failure()).message).toBe(
    `the answer from ${server.host} broke off: the connection was closed (tried 2 times)`,
  );
  expect(shown.join("")).toBe("Half an ");
});

test("a stream that drips for ever is given up", async () => {
  const env = { PROMPTS_MODEL_TIMEOUT: "0.25" };
  const { failure } = await asking({ text: "on ".repeat(400), gapMs: 5 }, { streams: true, env });
  expect((await failure()).message).toContain("did not finish its answer in 1.5 s");
});

test.each<[Step, string, number]>([
  [{ status: 500 }, "answered 500: scripted failure (tried 5 times)", 5],
  [{ status: 429 }, "answered 429: scripted failure (tried 13 times)", 13],
  [{ status: 429, headers: { "retry-after": "3600" } }, "(it asks to wait 3600 s)", 1],
  [{ status: 429, raw: '{"error":{"message":"Pay","code":"insufficient_quota"}}' }, "answered 429: Pay", 1],
  [{ status: 404, raw: '[{"error":{"message":"No such model"}}]' }, "answered 404: No such model", 1],
  [{ status: 422, raw: '{"detail":"Bad field"}' }, "answered 422: Bad field", 1],
  [{ status: 403, raw: "<html>Keep out</html>" }, "answered 403: Forbidden", 1],
  [{ raw: "<html>Welcome</html>" }, "no model's answer: <html>Welcome</html>", 1],
  [{ raw: '{"choices":[]}' }, 'no model\'s answer: {"choices":[]}', 1],
  [{ raw: "" }, "no model's answer: it is empty", 1],
])("%j ends in: %s", async (step, message, tries) => {
  const { server, failure } = await asking(step);
  expect((await failure()).message).toContain(message);
  expect(server.requests).toHaveLength(tries);
});

test("a server that is not there is named, with the variable that points to it", async () => {
  const { server, failure } = await asking("OK", { env: NO_RETRIES });
  await server.close();
  expect(await failure()).toMatchObject({
    message: `${server.host} cannot be reached: nothing listens there`,
    hint: expect.stringContaining("OPENAI_BASE_URL"),
  });
});

test.each([
  [{ "retry-after": "7" }, 7000, 7000],
  [{ "retry-after": "7", "retry-after-ms": "6500" }, 6500, 6500],
  [{ "retry-after": "DATE" }, 50_000, 60_000],
  [{ "retry-after": "soon" }, 250, 500],
])("the wait follows %j", async (given, least, most) => {
  const date = new Date(Date.now() + 60_000).toUTCString();
  const headers = { ...given, "retry-after": given["retry-after"].replace("DATE", date) };
  const { ask } = await asking({ status: 503, headers });
  const controller = new AbortController();
  const waitMs = await ask({ signal: controller.signal, onRetry: (_, ms) => controller.abort(ms) }).catch(
    Number,
  );
  expect(waitMs).toBeGreaterThanOrEqual(least);
  expect(waitMs).toBeLessThanOrEqual(most);
});

test("no call is sent while a rate limit lasts", async () => {
  const times: number[] = [];
  const { ask } = await asking(
    ({ number }) => {
      times.push(performance.now());
      return number === 1 ? { status: 429, headers: { "retry-after-ms": "200" } } : "OK";
    },
    { concurrency: 1 },
  );
  await Promise.all([ask(), ask()]);
  expect(times[1] - times[0]).toBeGreaterThan(190);
});

test("calls thin out under a rate limit, and come back when it lifts", async () => {
  const { server, ask } = await asking(
    ({ atOnce }) => (atOnce > 3 ? { status: 429 } : { text: "OK", delayMs: 10 }),
    { concurrency: 8 },
  );
  await Promise.all(Array.from({ length: 80 }, () => ask()));
  expect(server.requests.length).toBeLessThan(120);

  server.script = { text: "OK", delayMs: 30 };
  server.requests.length = 0;
  await Promise.all(Array.from({ length: 120 }, () => ask()));
  expect(Math.max(...server.requests.map(({ atOnce }) => atOnce))).toBe(8);
});

test("a server that fails every call is left alone", async () => {
  const { server, failure } = await asking({ status: 401, text: "Bad key" }, { concurrency: 1 });
  const errors = [];
  for (let call = 0; call < 30; call++) errors.push(await failure());
  expect(server.requests).toHaveLength(20);
  expect(errors[29]).toMatchObject({
    message: `not sent, since 20 calls in a row failed: ${server.host} answered 401: Bad key`,
    hint: "check OPENAI_API_KEY",
  });
});
