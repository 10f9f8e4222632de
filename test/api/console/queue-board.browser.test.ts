import { describe, expect, test } from 'vitest';
import { signIn, useBrowser } from '../../support/browser.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { CHROMIUM } from '../../support/programs.ts';

describe.skipIf(!CHROMIUM)('bull-board in a browser', () => {
  const gradeline = useGradeline();
  const openPage = useBrowser();

  test('asks for nothing from another origin, and breaks no policy', async () => {
    await (await gradeline.exam()).take();
    const page = await openPage();
    await signIn(page, gradeline);
    const origins = new Set<string>();
    const violations: string[] = [];
    page.on('request', (request) => origins.add(new URL(request.url()).origin));
    await page.exposeFunction('noteViolation', (uri: string) => violations.push(uri));
    await page.addInitScript(() => {
      addEventListener('securitypolicyviolation', (event) =>
        window.noteViolation(event.blockedURI),
      );
    });

    await page.goto(`${gradeline.url}/admin/queues`);
    await page.getByRole('link', { name: 'grading' }).first().waitFor();
    await page.goto(`${gradeline.url}/admin/queues/queue/attempts?status=completed`);
    await page.getByText('prepare-attempt').first().waitFor();
    await page.evaluate(() => document.fonts.ready);
    expect([[...origins], violations]).toEqual([[gradeline.url], []]);
  });
});
