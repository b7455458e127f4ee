// Bundles against two FHIR validators, which miss different faults, and against a FHIR server.
import {
  getStatus,
  indexSearchParameterBundle,
  indexStructureDefinitionBundle,
  validateResource,
} from "@medplum/core";
import { readJson } from "@medplum/definitions";
import { FhirRouter, MemoryRepository } from "@medplum/fhir-router";
import { Bundle, DetectedIssue, Observation, Patient, Resource } from "@medplum/fhirtypes";
import { Fhir } from "fhir";
import assert from "node:assert/strict";
import { test } from "node:test";
import { post, samples } from "./rig";

indexStructureDefinitionBundle(readJson("fhir/r4/profiles-types.json"));
indexStructureDefinitionBundle(readJson("fhir/r4/profiles-resources.json"));
indexSearchParameterBundle(readJson("fhir/r4/search-parameters.json"));
const fhir = new Fhir();

const TYPES = ["Patient", "Device", "Observation", "DetectedIssue", "DocumentReference"] as const;

function faultsByFhir(resource: Resource): string[] {
  return fhir
    .validate(resource, { errorOnUnexpected: true })
    .messages.filter(({ severity }) => severity === "error" || severity === "fatal")
    .map(({ location, message }) => `${location}: ${message}`);
}

function resourcesOf(bundle: Bundle): Resource[] {
  return (bundle.entry ?? []).flatMap((entry) => entry.resource ?? []);
}

class Repository extends MemoryRepository {
  /** It cannot roll back, and by default says so on every request. */
  override withTransaction<T>(work: (client: undefined) => Promise<T>): Promise<T> {
    return work(undefined);
  }
}

class Server {
  readonly typeByUrl = new Map<string | undefined, string | undefined>(); // of all that was sent
  private readonly repository = new Repository();
  private readonly router = new FhirRouter();

  /** Fails unless the courier counts every message as delivered. */
  async receive(messages: string[]): Promise<void> {
    const settings = { format: "fhir", attach_report: true };
    const outcomes = await post(messages, settings, (body) => this.transact(body));
    assert.deepEqual(
      outcomes.map(({ delivery, cause }) => delivery + cause),
      messages.map(() => "done"),
    );
  }

  private async transact(text: string): Promise<[number, unknown]> {
    const body = JSON.parse(text) as Bundle;
    body.entry?.forEach((entry) => this.typeByUrl.set(entry.fullUrl, entry.resource?.resourceType));
    const [outcome, resource] = await this.router.handleRequest(
      { method: "POST", url: "/", pathname: "", params: {}, query: {}, body },
      this.repository,
    );
    return [getStatus(outcome), resource ?? outcome];
  }

  all<T extends Resource>(resourceType: T["resourceType"]): Promise<T[]> {
    return this.repository.searchResources<T>({ resourceType, count: 1000 });
  }
}

test("both validators accept every Bundle", async () => {
  const bodies = [...(await samples("fhir")), ...(await samples("export", ""))];
  assert.ok(bodies.length > 20);
  for (const body of bodies) {
    const bundle = JSON.parse(body) as Bundle;
    for (const resource of [bundle, ...resourcesOf(bundle)]) {
      assert.deepEqual(faultsByFhir(resource), []);
      validateResource(resource);
    }
  }
});

test("both validators refuse an Observation without a status", async () => {
  const [body = ""] = await samples("fhir");
  const broken = JSON.parse(body.replace('"status":"final",', "")) as Bundle;
  assert.ok(resourcesOf(broken).flatMap(faultsByFhir).length > 0);
  assert.throws(() => resourcesOf(broken).forEach((resource) => validateResource(resource)));
});

/** This server searches by scanning, so most tests keep only the end of the evidence. */
async function shortSamples(): Promise<string[]> {
  const shorten = (key: string, value: unknown) =>
    Array.isArray(value) && (key === "slots" || key === "days") ? value.slice(-2) : value;
  return (await samples("json")).map((message) => JSON.stringify(JSON.parse(message, shorten)));
}

test("sending every message twice creates nothing twice", async () => {
  const server = new Server();
  const messages = await shortSamples();
  for (const round of ["first", "second"]) {
    await server.receive(messages);
    for (const type of TYPES) {
      const distinct = [...server.typeByUrl.values()].filter((sent) => sent === type).length;
      assert.ok(distinct > 0);
      assert.equal((await server.all(type)).length, distinct, `${type}, the ${round} time`);
    }
  }
});

test("escalation and resolution update the one issue, and a late opening does not", async () => {
  const server = new Server();
  const messages = await shortSamples();
  const ids = new Set<string | undefined>();
  for (const [stage, status, severity] of [
    ["opened", "preliminary", "moderate"],
    ["escalated", "preliminary", "high"],
    ["resolved", "final", "high"],
    ["opened", "final", "high"],
  ]) {
    const type = `"breathing_alert.${stage}"`;
    await server.receive(messages.filter((message) => message.includes(type)).slice(0, 1));
    const issues = await server.all<DetectedIssue>("DetectedIssue");
    assert.deepEqual(
      issues.map((issue) => [issue.status, issue.severity]),
      [[status, severity]],
    );
    ids.add(issues[0]?.id);
  }
  assert.equal(ids.size, 1);
});

test("a whole alert, sent twice, points to the one patient with that identifier", async () => {
  const server = new Server();
  const identifier = "12 34/Ü&x=1+#?%";
  const messages = await samples("json", identifier);
  const alert = messages.find((text) => text.includes('"breathing_alert.opened"')) ?? "";
  await server.receive([alert, alert]);

  const patients = await server.all<Patient>("Patient");
  assert.deepEqual(
    patients.map((patient) => patient.identifier?.[0]?.value),
    [identifier],
  );
  const patient = `Patient/${patients[0]?.id}`;
  const observations = await server.all<Observation>("Observation");
  const subjects = new Map(observations.map((o) => [`Observation/${o.id}`, o.subject?.reference]));
  const [issue] = await server.all<DetectedIssue>("DetectedIssue");
  const evidence = (issue?.evidence ?? []).flatMap(({ detail }) => detail ?? []);
  assert.equal(issue?.patient?.reference, patient);
  assert.ok(evidence.length > 40);
  assert.equal(observations.length, evidence.length);
  for (const { reference = "" } of evidence) {
    assert.equal(subjects.get(reference), patient);
  }
});
