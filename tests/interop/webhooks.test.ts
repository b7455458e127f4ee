// Signatures, both ways, against the reference implementation of Standard Webhooks.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { test, TestContext } from "node:test";
import { Webhook } from "standardwebhooks";
import { BUILD, Handler, newFolder, post, samples } from "./rig";

function newSecret(context: TestContext, bytes: number): { secret: string; file: string } {
  const folder = newFolder(context);
  const secret = `whsec_${randomBytes(bytes).toString("base64")}`;
  writeFileSync(`${folder}/secret`, `${secret}\n`);
  return { secret, file: `${folder}/secret` };
}

function verifier(secret: string): Handler {
  return async (body, headers) => {
    try {
      new Webhook(secret).verify(body, headers as Record<string, string>);
      return [200, {}];
    } catch {
      return [401, {}];
    }
  };
}

// The shortest and the longest secret of the specification, and each length of base64 padding.
for (const bytes of [24, 32, 64]) {
  test(`every message is accepted with a secret of ${bytes} bytes`, async (context) => {
    const { secret, file } = newSecret(context, bytes);
    const messages = await samples("json", "P-1001", "Núria 山田 🫁");
    const outcomes = await post(messages, { signing_secret_file: file }, verifier(secret));
    assert.deepEqual(
      outcomes.map((outcome) => outcome.delivery),
      messages.map(() => "done"),
    );
  });
}

test("with two secrets, a receiver that knows either accepts the message", async (context) => {
  const [old, next] = [newSecret(context, 32), newSecret(context, 32)];
  const settings = { signing_secret_file: old.file, second_signing_secret_file: next.file };
  const messages = (await samples("json")).slice(0, 1);
  for (const { secret } of [old, next]) {
    const [outcome] = await post(messages, settings, verifier(secret));
    assert.equal(outcome?.delivery, "done");
  }
});

test("another secret is refused", async (context) => {
  const settings = { signing_secret_file: newSecret(context, 32).file };
  const messages = (await samples("json")).slice(0, 1);
  const [outcome] = await post(messages, settings, verifier(newSecret(context, 32).secret));
  assert.match(outcome?.cause ?? "", /answered 401/);
});

test("breathctl listen accepts what the reference signs", async (context) => {
  const { secret, file } = newSecret(context, 32);
  const listen = spawn(`${BUILD}/breathctl`, ["listen", "--port=0", "--secret-file", file]);
  context.after(() => listen.kill());
  const [greeting] = (await once(createInterface(listen.stderr), "line")) as [string];
  const [body = ""] = await samples("json");
  const now = new Date();
  const response = await fetch(greeting.replace("Listening on ", ""), {
    method: "POST",
    body,
    headers: {
      "webhook-id": "msg_1",
      "webhook-timestamp": String(Math.floor(now.getTime() / 1000)),
      "webhook-signature": new Webhook(secret).sign("msg_1", now, body),
    },
  });
  assert.equal(response.status, 204);
});
