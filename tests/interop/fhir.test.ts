// Bundles against two FHIR validators, which miss different faults, and against a FHIR server.
import {
  getStatus,
  indexSearchParameterBundle,
  indexStructureDefinitionBundle,
  isOk,
  SearchRequest,
  validateResource,
} from "@medplum/core";
import { readJson } from "@medplum/definitions";
import { FhirRouter, MemoryRepository } from "@medplum/fhir-router";
import { Bundle, DetectedIssue, Observation, Patient, Resource } from "@medplum/fhirtypes";
import { Fhir } from "fhir";
import assert from "node:assert/strict";
import { test } from "node:test";
import { Handler, liveUntilAlert, newFolder, post, run, samples, serving } from "./rig";

indexStructureDefinitionBundle(readJson("fhir/r4/profiles-types.json"));
indexStructureDefinitionBundle(readJson("fhir/r4/profiles-resources.json"));
indexSearchParameterBundle(readJson("fhir/r4/search-parameters.json"));
const fhir = new Fhir();

const TYPES = [
  "Patient",
  "Device",
  "Observation",
  "DetectedIssue",
  "DocumentReference",
  "Communication",
] as const;

function faultsByFhir(resource: Resource): string[] {
  return fhir
    .validate(resource, { errorOnUnexpected: true })
    .messages.filter(({ severity }) => severity === "error" || severity === "fatal")
    .map(({ location, message }) => `${location}: ${message}`);
}

function resourcesOf(bundle: Bundle): Resource[] {
  return (bundle.entry ?? []).flatMap((entry) => entry.resource ?? []);
}

function assertValid(body: string): void {
  const bundle = JSON.parse(body) as Bundle;
  for (const resource of [bundle, ...resourcesOf(bundle)]) {
    assert.deepEqual(faultsByFhir(resource), []);
    validateResource(resource);
  }
}

class Repository extends MemoryRepository {
  /** By identifier, as a database's index has them: a scan of them all takes minutes. */
  private readonly observations = new Map<string, Resource[]>();

  override async createResource<T extends Resource>(resource: T): Promise<T> {
    const created: Resource = await super.createResource(resource);
    if (created.resourceType === "Observation") {
      const key = `${created.identifier?.[0]?.system}|${created.identifier?.[0]?.value}`;
      this.observations.set(key, [...(this.observations.get(key) ?? []), created]);
    }
    return created as T;
  }

  override async search<T extends Resource>(request: SearchRequest<T>): Promise<Bundle<T>> {
    const filter = request.filters?.[0];
    if (request.resourceType !== "Observation" || filter?.code !== "identifier") {
      return super.search(request);
    }
    const found = (this.observations.get(filter.value) ?? []) as T[];
    const entry = found.map((resource) => ({ resource }));
    return { resourceType: "Bundle", type: "searchset", entry };
  }

  /** It cannot roll back, and by default says so on every request. */
  override withTransaction<T>(work: (client: undefined) => Promise<T>): Promise<T> {
    return work(undefined);
  }
}

/** Medplum as in production: with transactions, and with no body when asked for none. */
class Server {
  readonly typeByUrl = new Map<string | undefined, string | undefined>(); // of all that was sent
  private readonly repository = new Repository();
  private readonly router = new FhirRouter();

  /** Fails unless the courier counts every message as delivered. */
  async receive(messages: string[]): Promise<void> {
    const settings = { format: "fhir", attach_report: true };
    const outcomes = await post(messages, settings, this.handle);
    assert.deepEqual(
      outcomes.map(({ delivery, cause }) => delivery + cause),
      messages.map(() => "done"),
    );
  }

  readonly handle: Handler = async (text, headers) => {
    const body = JSON.parse(text) as Bundle;
    body.entry?.forEach((entry) => this.typeByUrl.set(entry.fullUrl, entry.resource?.resourceType));
    const request = { url: "/", pathname: "", params: {}, query: {}, body };
    const [outcome, resource] = await this.router.handleRequest(
      { method: "POST", ...request, config: { transactions: true } },
      this.repository,
    );
    const isMinimal = isOk(outcome) && headers.prefer === "return=minimal";
    return [getStatus(outcome), isMinimal ? undefined : (resource ?? outcome)];
  };

  /** The Observations that an issue's evidence names, each of which must be there once. */
  async evidenceOf(issue?: DetectedIssue): Promise<Observation[]> {
    const observations = await this.all<Observation>("Observation");
    const details = (issue?.evidence ?? []).flatMap(({ detail }) => detail ?? []);
    return details.flatMap(({ identifier, reference }) => {
      const found = observations.filter((o) => o.identifier?.[0]?.value === identifier?.value);
      assert.equal(found.length, 1);
      assert.ok([undefined, `Observation/${found[0]?.id}`].includes(reference));
      return found;
    });
  }

  all<T extends Resource>(resourceType: T["resourceType"]): Promise<T[]> {
    return this.repository.searchResources<T>({ resourceType, count: 1000 });
  }
}

test("both validators accept every Bundle", async () => {
  const bodies = [...(await samples("fhir")), ...(await samples("export", ""))];
  assert.ok(bodies.length > 20);
  bodies.forEach(assertValid);
});

test("the server refuses a whole alert in one Bundle, and the test alert shows it", async () => {
  const isAlert = (text: string) => /"type":"(test_alert|breathing_alert.opened)"/.test(text);
  const alerts = (await samples("json")).filter(isAlert);
  const outcomes = await post(alerts, { format: "fhir", bundle_size: 9 }, new Server().handle);
  assert.ok(alerts.length >= 2);
  outcomes.forEach(({ cause }) => assert.match(cause, /answered 400/));
});

test("the daemon's alert arrives whole, and its export adds nothing", async (context) => {
  const server = new Server();
  const validating: Handler = (body, headers) => {
    assertValid(body);
    return server.handle(body, headers);
  };
  const config = await serving(validating, (url) =>
    liveUntilAlert(newFolder(context), { url, format: "fhir" }),
  );
  assert.deepEqual(await run("breathctl", ["outbox", "--config", config]), ["Nothing is waiting."]);
  const issues = await server.all<DetectedIssue>("DetectedIssue");
  const issue = issues.find(({ code }) => code?.coding?.[0]?.code === "breathing_alert");
  assert.ok((await server.evidenceOf(issue)).length > 8);
  assert.equal(issue?.meta?.security?.[0]?.code, "HTEST");

  const count = (await server.all("Observation")).length;
  const words = ["export", "--format=fhir", "--config", config];
  const bundles = await run("breathctl", [...words, "--bundle-size=8"]);
  assert.ok(bundles.length > 10);
  for (const bundle of bundles) {
    assert.equal((await validating(bundle, {}))[0], 200);
  }
  assert.equal((await server.all("Observation")).length, count);
  (await run("breathctl", words)).forEach(assertValid);
});

test("both validators refuse an Observation without a status", async () => {
  const [body = ""] = await samples("fhir");
  const broken = JSON.parse(body.replace('"status":"final",', "")) as Bundle;
  assert.ok(resourcesOf(broken).flatMap(faultsByFhir).length > 0);
  assert.throws(() => resourcesOf(broken).forEach((resource) => validateResource(resource)));
});

/** To save time, most tests keep only the end of the evidence. */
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
  const [issue] = await server.all<DetectedIssue>("DetectedIssue");
  const evidence = await server.evidenceOf(issue);
  assert.equal(issue?.patient?.reference, patient);
  assert.ok(evidence.length > 40);
  assert.deepEqual(new Set(evidence.map((o) => o.subject?.reference)), new Set([patient]));
});
