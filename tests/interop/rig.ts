// breathd's programs, and a server on loopback for them to post to.
import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer, IncomingHttpHeaders } from "node:http";
import { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { resolve } from "node:path";
import { text } from "node:stream/consumers";
import { TestContext } from "node:test";
import { promisify } from "node:util";

export const BUILD = resolve(process.env.BREATHD_BUILD ?? "build/test");

export async function run(program: string, words: string[], input = ""): Promise<string[]> {
  const running = promisify(execFile)(`${BUILD}/${program}`, words, { maxBuffer: 1 << 26 });
  running.child.stdin?.end(input || undefined);
  return (await running).stdout.trimEnd().split("\n");
}

/** One body for each message of a made-up patient's story. */
export function samples(form: "json" | "fhir" | "export", ...patient: string[]): Promise<string[]> {
  return run("tests/sample_messages", [form, ...patient]);
}

export interface Outcome {
  delivery: string;
  cause: string;
}

export type Handler = (body: string, headers: IncomingHttpHeaders) => Promise<[number, unknown]>;

/** Serves on loopback while `use` runs. An answer of undefined has no body. */
export async function serving<T>(handle: Handler, use: (url: string) => Promise<T>): Promise<T> {
  const server = createServer(async (request, response) => {
    const [status, answer] = await handle(await text(request), request.headers);
    response.writeHead(status).end(JSON.stringify(answer));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    return await use(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  } finally {
    server.close();
  }
}

/** Has the real courier post the messages to `handle`, and gives the outcomes. */
export function post(messages: string[], settings: object, handle: Handler): Promise<Outcome[]> {
  return serving(handle, async (url) => {
    const words = ["post", JSON.stringify({ url, ...settings })];
    const lines = await run("tests/courier", words, messages.join("\n"));
    return lines.map((line) => JSON.parse(line) as Outcome);
  });
}

export function newFolder(context: TestContext): string {
  const folder = mkdtempSync(`${tmpdir()}/breathd-`);
  context.after(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Runs the real daemon for the last minutes of nine nights, with a rise at the end. Gives its config. */
export async function liveUntilAlert(folder: string, receiver: object): Promise<string> {
  const config = `${folder}/breathd.yaml`;
  const night = { rate_hz: 10, days: 0.0025, wearing: "always", machine: { cycle_pa: 0 } };
  for (const [day, rate_bpm] of [16, 16, 16, 16, 16, 16, 20, 24, 27].entries()) {
    const start = `2026-01-1${day}T07:57:00`;
    const settings = {
      timezone: "UTC",
      patient: { system: "https://example.org/patients", id: "P-1001" },
      receivers: [receiver],
      storage: { database: `${folder}/breathd.db` },
      control_socket: `${folder}/control.sock`,
      phases: { interval_s: 0 },
      slots: { min_phases: 1 },
      trend: { window_days: 4, min_baseline_days: 3, rise_spreads: 0 },
      simulator: { ...night, start, rate_bpm, seed: day },
    };
    writeFileSync(config, JSON.stringify(settings));
    await run("breathd", ["--config", config]);
  }
  return config;
}
