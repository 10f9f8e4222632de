import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { createApp } from '../../../src/api/app.ts';
import { Links } from '../../../src/api/links.ts';
import { Contract } from '../../support/contract.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, request } from '../../support/http.ts';
import { ONE_QUESTION } from '../../support/quizzes.ts';

const gradeline = useGradeline();
let document;

beforeAll(async () => {
  document = ok(await request('GET', `${gradeline.url}/openapi.json`));
});

const fits = (schema, value) =>
  new Ajv2020({ strict: false, validateFormats: false }).validate(schema, value);

test('the document is valid OpenAPI', async () => {
  expect(await new Validator().validate(document)).toEqual({ valid: true });
});

test("it has exactly the routes that Express serves, but for the console's pages", () => {
  const app = createApp(
    { core: gradeline.core, links: new Links(gradeline.url) },
    { trustedProxies: [] },
  );
  const served = app.router.stack
    .filter(({ route }) => route && !route.path.startsWith('/admin'))
    .map(({ route }) => `${route.stack[0].method} ${route.path}`);
  const described = Object.entries(document.paths).flatMap(([path, operations]) =>
    Object.keys(operations).map((method) => `${method} ${path.replace(/\{(\w+)\}/g, ':$1')}`),
  );
  expect(described.sort()).toEqual(served.sort());
});

test('its schemas take and refuse the bodies that the routes do', async () => {
  const exam = await gradeline.exam();
  const institute_id = exam.institute.id;
  const cases = [
    ['/api/v2.5/admin/institutes', { name: 'School', callback_origins: [] }, true],
    ['/api/v2.5/admin/institutes', { callback_origins: [] }, false],
    ['/api/v2.5/admin/institutes', { name: 'School', callback_origins: [], colour: 1 }, false],
    ['/api/v2.5/admin/exams', { institute_id, files: ONE_QUESTION, time_limit: 30 }, true],
    ['/api/v2.5/admin/exams', { institute_id, files: ONE_QUESTION, review: 'soon' }, false],
    ['/api/v2.5/admin/exams/{exam}/regrades', { dry_run: true }, true],
    ['/api/v2.5/admin/exams/{exam}/regrades', { only_if_higher: [] }, false],
    ['/exams/{exam}/launch', exam.sign(), true],
    ['/exams/{exam}/launch', { ...exam.sign(), email: undefined }, false],
  ];
  for (const [path, json, isGood] of cases) {
    const { schema } = document.paths[path].post.requestBody.content['application/json'];
    const url = gradeline.url + path.replace('{exam}', exam.id);
    const { status } = await request('POST', url, { token: gradeline.token, json });
    expect([path, json, fits(schema, json), status < 300]).toEqual([path, json, isGood, isGood]);
  }
});

test("it lists a route's query parameters", () => {
  const { parameters } = document.paths['/api/v2.5/admin/attempts'].get;
  expect(parameters.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['ordering', 'date_0', 'exams', 'page']),
  );
});

const operations = () =>
  Object.entries<object>(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => [`${method} ${path}`, operation]),
  );

test('each route declares a reply, but for the two that only refuse', () => {
  const without = operations().filter(([, { responses }]) =>
    Object.keys(responses).every((status) => !/^[23]/.test(status)),
  );
  expect(without.map(([name]) => name)).toEqual(['get /exams/{exam}/launch', 'get /lti/launch']);
});

test('no field of a reply is left without a type', () => {
  const untyped = [];
  const replies = operations().map(([, { responses }]) => responses);
  JSON.stringify([replies, document.components], (_, value) => {
    for (const [name, field] of Object.entries<object>(value?.properties ?? {})) {
      if (!['type', '$ref', 'anyOf'].some((keyword) => keyword in field)) untyped.push(name);
    }
    return value;
  });
  expect(untyped).toEqual([]);
});

describe('the check of replies', () => {
  const json = { 'Content-Type': 'application/json' };
  const user = {
    id: 1,
    url: 'https://exams.example/1',
    institute_id: 2,
    name: 'Ada',
    email: null,
    created_at: '2027-01-31T09:00:00.000Z',
  };
  const refusal = { error: { code: 'unavailable', message: 'Try again.' } };
  let contract: Contract;
  beforeAll(() => void (contract = new Contract(document)));

  const check = (status: number, body: object, headers: Record<string, string> = json) =>
    contract.check('GET', '/api/v2.5/admin/users/1/', {
      status,
      headers: new Headers(headers),
      text: JSON.stringify(body),
      body,
    });

  test('passes what is described', () => {
    expect(check(200, user)).toBe('GET /api/v2.5/admin/users/{user}');
    expect(check(503, refusal, { ...json, 'Retry-After': '2' })).toBeDefined();
  });

  test("passes a 503 from any route, in its surface's format", () => {
    const headers = new Headers({ ...json, 'Retry-After': '5' });
    for (const [name] of operations()) {
      const [method, path] = name.split(' ');
      const body = path.startsWith('/api/v1/')
        ? { errors: [{ message: 'Try again.' }] }
        : { error: { code: 'overloaded', message: 'Try again.' } };
      const reply = { status: 503, headers, text: JSON.stringify(body), body };
      expect(contract.check(method, path, reply)).toBe(`${method.toUpperCase()} ${path}`);
    }
  });

  test.for([
    ['must NOT have additional properties age', 200, { ...user, age: 36 }],
    ["must have required property 'name'", 200, { ...user, name: undefined }],
    ['body/id must be integer', 200, { ...user, id: '1' }],
    ['body/created_at must match format', 200, { ...user, created_at: 'today' }],
    ['the status is not declared', 201, user],
    ['the media type "text/csv" is not declared', 200, user, { 'Content-Type': 'text/csv' }],
    ["must have required property 'error'", 404, { errors: [] }],
    ['the header Retry-After is missing', 503, refusal],
  ])('fails with: %s', ([fault, status, body, headers]) => {
    expect(() => check(status, body, headers)).toThrow(fault);
  });

  test("is made of each reply that the tests' client gets", async () => {
    const { id } = await gradeline.institute();
    const answering = vi.spyOn(globalThis, 'fetch').mockResolvedValueOnce(Response.json({ id }));
    onTestFinished(() => answering.mockRestore());
    await expect(gradeline.get(`/institutes/${id}`)).rejects.toThrow('not as /openapi.json says');
  });
});
