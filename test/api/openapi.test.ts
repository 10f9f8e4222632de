import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { beforeAll, expect, test } from 'vitest';
import { createApp } from '../../src/api/app.ts';
import { Links } from '../../src/api/links.ts';
import { useGradeline } from '../support/gradeline.ts';
import { ok, request } from '../support/http.ts';
import { ONE_QUESTION } from '../support/quizzes.ts';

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
    const { status, body } = await request('POST', url, { token: gradeline.token, json });
    expect([path, json, fits(schema, json), status < 300]).toEqual([path, json, isGood, isGood]);
    const refusal = document.components.responses.Error.content['application/json'].schema;
    expect(fits(refusal, body)).toBe(!isGood);
  }
});

test("it lists a route's query parameters", () => {
  const { parameters } = document.paths['/api/v2.5/admin/attempts'].get;
  expect(parameters.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['ordering', 'date_0', 'exams', 'page']),
  );
});
