// breathd's test programs, and a server on loopback for them to post to.
import { execFile } from "node:child_process";
import { once } from "node:events";
import { createServer, IncomingHttpHeaders } from "node:http";
import { AddressInfo } from "node:net";
import { resolve } from "node:path";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";

export const BUILD = resolve(process.env.BREATHD_BUILD ?? "build/test");

async function run(tool: string, words: string[], input = ""): Promise<string[]> {
  const running = promisify(execFile)(`${BUILD}/tests/${tool}`, words, { maxBuffer: 1 << 26 });
  running.child.stdin?.end(input || undefined);
  return (await running).stdout.trimEnd().split("\n");
}

/** One body for each message of a made-up patient's story. */
export function samples(form: "json" | "fhir" | "export", ...patient: string[]): Promise<string[]> {
  return run("sample_messages", [form, ...patient]);
}

export interface Outcome {
  delivery: string;
  cause: string;
}

export type Handler = (body: string, headers: IncomingHttpHeaders) => Promise<[number, unknown]>;

/** Has the real courier post the messages to `handle`, and gives the outcomes. */
export async function post(messages: string[], settings: object, handle: Handler) {
  const server = createServer(async (request, response) => {
    const [status, answer] = await handle(await text(request), request.headers);
    response.writeHead(status).end(JSON.stringify(answer));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
    const words = ["post", JSON.stringify({ url, ...settings })];
    const lines = await run("courier", words, messages.join("\n"));
    return lines.map((line) => JSON.parse(line) as Outcome);
  } finally {
    server.close();
  }
}
