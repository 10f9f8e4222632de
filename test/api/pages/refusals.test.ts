import { UnsecuredJWT } from 'jose';
import { describe, expect, test } from 'vitest';
import { messagePage } from '../../../src/api/pages/message-page.tsx';
import { useGradeline } from '../../support/gradeline.ts';
import { request } from '../../support/http.ts';
import { CLAIM } from '../../support/lms/v1p3.ts';
import { ONE_QUESTION } from '../../support/quizzes.ts';

const browser = (languages = 'en') => ({
  headers: { Accept: 'text/html', 'Accept-Language': languages },
});

describe('a refusal in a browser', () => {
  const gradeline = useGradeline();

  test("is in the launch's language, while JSON stays as it is", async () => {
    const exam = await gradeline.exam(ONE_QUESTION, { lock_at: '2020-01-01T10:00:00Z' });
    const { status, text } = await exam.post(exam.sign({ lang: 'es' }), browser('hi'));
    expect([status, text]).toEqual([403, expect.stringContaining('Este examen ya se ha cerrado.')]);
    expect(text).toContain('<time datetime="2020-01-01T10:00:00.000Z"');
    expect((await exam.post(exam.sign({ lang: 'es' }))).body).toEqual({
      error: {
        code: 'exam_closed',
        message: 'This exam is locked: it closed on 2020-01-01 10:00:00 UTC.',
      },
    });
  });

  test('says that no attempts are left', async () => {
    const exam = await gradeline.exam(ONE_QUESTION, { allowed_attempts: 1 });
    const student = { email: 'asha@example.org', lang: 'hi' };
    await exam.take(undefined, student);
    expect((await exam.post(exam.sign(student), browser())).text).toContain('कोई प्रयास बाकी नहीं');
  });

  test('keeps the cause of a bad signature for whoever must mend it', async () => {
    const exam = await gradeline.exam();
    const form = { ...exam.sign({ lang: 'ar' }), hmac: '00' };
    const { text } = await exam.post(form, browser());
    const { code, message } = (await exam.post(form)).body.error;
    for (const part of [
      '<html lang="ar" dir="rtl">',
      'لم يُقبل الطلب',
      code,
      message.replaceAll('"', '&quot;'),
    ])
      expect(text).toContain(part);
  });

  test("of an address is in the attempt's language", async () => {
    const exam = await gradeline.exam();
    const student = await exam.begin({ lang: 'ca' });
    await exam.change({ ip_filter: '10.0.0.0/8' });
    const { text } = await request('GET', student.pageUrl, browser('es'));
    expect(text).toMatch(/des de la xarxa on ets.*127\.0\.0\.1/);
  });

  test("of an expired link is in the browser's language, but the console stays in English", async () => {
    const open = (path: string) =>
      request('GET', gradeline.url + path, browser('fr, *;q=0.9, es;q=0.5'));
    expect((await open('/review/1/old')).text).toContain('Este enlace ha caducado');
    expect((await open('/admin/nothing')).text).toContain('<html lang="en"');
  });

  test.for([
    ['1.1', { launch_presentation_locale: 'es_ES' }],
    [
      '1.3',
      {
        state: 'x',
        id_token: new UnsecuredJWT({
          [`${CLAIM}/launch_presentation`]: { locale: 'es-ES' },
        }).encode(),
      },
    ],
  ] as const)("of an LTI %s launch is in the LMS's locale", async ([, form]) => {
    const { text } = await request('POST', `${gradeline.url}/lti/launch`, { form, ...browser() });
    expect(text).toMatch(/<html lang="es-ES".*No se puede abrir.*<p class="quiet" lang="en"/);
  });
});

test('an outage tells the student that saved answers are safe, and keeps its cause', () => {
  const failure = { status: 503, code: 'unavailable', message: 'The disk is full.' };
  const { body } = messagePage({ path: (path) => path } as never, failure, ['hi']);
  expect(body).toMatch(/उत्तर सुरक्षित हैं.*The disk is full\..*मशीन से अनुवादित/);
});
