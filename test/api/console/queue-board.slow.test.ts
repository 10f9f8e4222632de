import { expect, test } from 'vitest';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, outcome, request } from '../../support/http.ts';
import { onBothBackends } from '../../support/redis.ts';

onBothBackends('bull-board', (backend) => {
  const gradeline = useGradeline({}, backend);
  const board = (path = '') => `${gradeline.url}/admin/queues${path}`;

  async function signIn() {
    const { headers } = await request('POST', `${gradeline.url}/admin/sign-in`, {
      form: { token: gradeline.token },
    });
    expect(headers.get('Set-Cookie')).toMatch(/HttpOnly; SameSite=Lax/);
    return headers.get('Set-Cookie').split(';')[0];
  }

  test('shows the site admin every queue and its jobs', async () => {
    await (await (await gradeline.exam()).take()).result();
    const { queues } = ok(await request('GET', board('/api/queues'), { token: gradeline.token }));
    expect(queues.map(({ name }) => name)).toEqual([
      'attempts',
      'grading',
      'regrades',
      'deliveries',
      'maintenance',
    ]);
    expect(queues[0].counts.completed).toBeGreaterThan(0);
  });

  test('shows a stranger nothing, and sends a browser to sign in', async () => {
    for (const path of ['', '/api/queues', '/static/css/main.css']) {
      expect((await request('GET', board(path))).status).toBe(401);
      expect(
        (
          await request('GET', board(path), {
            token: 'guess',
            headers: { Cookie: 'gradeline_session=x' },
          })
        ).status,
      ).toBe(401);
    }
    const { headers } = await request('GET', board(), { headers: { Accept: 'text/html' } });
    expect(headers.get('Location')).toBe('/admin/sign-in?next=%2Fadmin%2Fqueues');
  });

  test('takes no change from another site, and ends with the session', async () => {
    const Cookie = await signIn();
    const resume = (Origin: string) =>
      request('PUT', board('/api/queues/grading/resume'), { headers: { Cookie, Origin } });
    expect(outcome(await resume('https://other.example'))).toBe('403 cross_site');
    expect((await resume(gradeline.url)).status).toBeLessThan(300);

    await request('POST', `${gradeline.url}/admin/sign-out`, { headers: { Cookie } });
    expect((await resume(gradeline.url)).status).toBe(401);
  });
});
