import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { nestParams } from '../../../src/api/canvas/nested-params.ts';
import { formOf } from '../../support/canvas-forms.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { request } from '../../support/http.ts';

const nest = (query: string) =>
  JSON.parse(JSON.stringify(nestParams([...new URLSearchParams(query)])));

describe('nested parameters', () => {
  test.for([
    [
      'a[][id]=1&a[][t]=5&a[][id]=2&a[][t]=6',
      {
        a: [
          { id: '1', t: '5' },
          { id: '2', t: '6' },
        ],
      },
    ],
    [
      'a[][q][7][s]=1&a[][q][9][s]=2&a[][q][7][c]=x',
      { a: [{ q: { 7: { s: '1', c: 'x' }, 9: { s: '2' } } }] },
    ],
    ['a[][id]=1&a[][v][]=3&a[][v][]=4&a[][id]=2', { a: [{ id: '1', v: ['3', '4'] }, { id: '2' }] }],
    ['a[][v][][l]=1&a[][v][][r]=2&a[][v][][l]=3', { a: [{ v: [{ l: '1', r: '2' }, { l: '3' }] }] }],
    ['n=5&n=100&odd]=1&[x=2', { n: '100', 'odd]': '1', '[x': '2' }],
  ] as const)('%s is read in order', ([query, expected]) => {
    expect(nest(query)).toEqual(expected);
  });

  test('__proto__ is an ordinary key', () => {
    const params = nestParams([
      ['__proto__[polluted]', '1'],
      ['a[constructor][prototype][polluted]', '2'],
    ]);
    expect(JSON.stringify(params)).toBe(
      '{"__proto__":{"polluted":"1"},"a":{"constructor":{"prototype":{"polluted":"2"}}}}',
    );
    expect({}).not.toHaveProperty('polluted');
  });

  test('what a client encodes comes back whole', () => {
    const key = fc.constantFrom('7', '9', 'score', 'x y');
    const answer = fc.oneof(
      fc.string(),
      fc.array(fc.string(), { minLength: 1 }),
      fc.dictionary(key, fc.string(), { minKeys: 1 }),
    );
    const rows = fc.array(
      fc.tuple(fc.string(), answer).map(([id, answer]) => ({ id, answer })),
      { minLength: 1 },
    );
    fc.assert(
      fc.property(rows, (quiz_questions) => {
        expect(nest(String(new URLSearchParams(formOf({ quiz_questions }))))).toEqual({
          quiz_questions,
        });
      }),
    );
  });
});

describe('every Canvas route', () => {
  const gradeline = useGradeline();

  test('takes JSON, a form, a multipart form and the query alike, with or without .json', async () => {
    const path = `/accounts/${(await gradeline.institute()).id}/courses`;
    const body = new FormData();
    body.set('course[name]', 'Àlgebra');
    const answers = [
      await gradeline.canvas('POST', path, { course: { name: 'Àlgebra' } }),
      await gradeline.canvas('POST', `${path}.json`, undefined, {
        form: { 'course[name]': 'Àlgebra' },
      }),
      await gradeline.canvas('POST', `${path}/`, undefined, { body }),
      await gradeline.canvas('POST', `${path}.json?course[name]=%C3%80lgebra`),
    ];
    expect(answers.map((answer) => answer.body.name)).toEqual(Array(4).fill('Àlgebra'));
  });

  test('pages by Link headers that keep the filters and drop the token', async () => {
    const { id } = await gradeline.institute();
    for (let count = 0; count < 6; count++)
      await gradeline.api('POST', `/accounts/${id}/roles`, { label: `Role ${count}` });
    expect(await gradeline.api('GET', `/accounts/${id}/roles?per_page=many`)).toHaveLength(10);

    const first = await request(
      'GET',
      `${gradeline.url}/api/v1/accounts/${id}/roles?state[]=active&per_page=1&per_page=5&access_token=${gradeline.token}`,
    );
    expect(first.headers.get('Link')).not.toContain(gradeline.token);
    const sizes = [];
    for (let page = first; page;) {
      sizes.push(page.body.length);
      const next = /<([^>]*state%5B%5D=active[^>]*)>; rel="next"/.exec(
        page.headers.get('Link'),
      )?.[1];
      page = next && (await request('GET', next, { token: gradeline.token }));
    }
    expect(sizes).toEqual([5, 5, 2]);
  });

  test("answers with Canvas's error bodies", async () => {
    const errors = [{ message: expect.any(String) }];
    const user = await gradeline.user((await gradeline.institute()).id);
    const missing = await gradeline.canvas('GET', '/users/self', undefined, { token: '' });
    expect(missing).toMatchObject({ status: 401, body: { status: 'unauthenticated', errors } });
    expect(missing.headers.get('WWW-Authenticate')).toMatch(/^Bearer/);
    expect(
      (await gradeline.canvas('GET', '/users/self', undefined, { token: 'bad' })).body,
    ).toEqual({ errors });
    expect(await user.canvas('GET', '/accounts/self/roles')).toMatchObject({
      status: 403,
      body: { status: 'unauthorized', errors },
    });
    expect(await gradeline.canvas('GET', '/nothing')).toMatchObject({
      status: 404,
      body: { errors },
    });
  });

  test.for([
    ['too deep', [[`a${'[b]'.repeat(40)}`, '1']], /nested more than 32/],
    ['too many', Array(2001).fill(['a[]', '1']), /at most 2000 parameters/],
    [
      'at odds',
      [
        ['a', '1'],
        ['a[b]', '2'],
      ],
      /"a\[b\]" gives keys/,
    ],
    ['with a NUL', [['label', 'a\0']], /NUL/],
  ] as const)('refuses parameters that are %s', async ([, form, cause]) => {
    expect(await gradeline.canvas('POST', '/accounts/1/roles', undefined, { form })).toMatchObject({
      status: 400,
      body: { status: 'bad_request', message: expect.stringMatching(cause) },
    });
  });
});
