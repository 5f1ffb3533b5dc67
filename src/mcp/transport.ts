import { PassThrough, type Readable, type Writable } from "node:stream";
import { isJSONRPCRequest, type JSONRPCErrorResponse, ProtocolErrorCode } from "@modelcontextprotocol/server";
import { StdioServerTransport } from "@modelcontextprotocol/server/stdio";

/**
 * The SDK's transport, behind a stream that never ends. On its own it drops the open requests when its input
 * ends, and leaves a host waiting for the answer to a request that it cannot read.
 */
export function transportOver(input: Readable, output: Writable): StdioServerTransport {
  const passed = new PassThrough();
  const transport = new StdioServerTransport(passed, output, { maxBufferSize: Number.POSITIVE_INFINITY });
  let unended = "";
  input.setEncoding("utf8").on("data", (chunk: string) => {
    const [first = "", ...more] = chunk.split("\n");
    const lines = [unended + first, ...more];
    unended = lines.pop() ?? "";
    for (const line of lines) {
      const refusal = refusalOf(line);
      if (refusal) transport.send(refusal).catch(() => undefined);
      else passed.write(`${line}\n`);
    }
  });
  return transport;
}

function refusalOf(line: string): JSONRPCErrorResponse | undefined {
  const { params, ...envelope } = Object(parsed(line));
  const { id } = envelope;
  const awaitsAnswer = "method" in envelope && (typeof id === "string" || typeof id === "number");
  if (!awaitsAnswer || isJSONRPCRequest({ ...envelope, params })) return undefined;
  const error = isJSONRPCRequest(envelope)
    ? {
        code: ProtocolErrorCode.InvalidParams,
        message: "params must be an object, with a valid _meta if any",
      }
    : { code: ProtocolErrorCode.InvalidRequest, message: "this is not a JSON-RPC 2.0 request" };
  return { jsonrpc: "2.0", id, error };
}

function parsed(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
