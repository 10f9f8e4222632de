import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { CHROMIUM } from './programs.ts';

const QUIET = ['--disable-background-networking', '--disable-component-update', '--disable-quic'];

/** Gives each test pages in a real Chromium. A script's error or a broken policy fails the test. */
export function useBrowser(flags: string[] = []) {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: CHROMIUM, args: [...QUIET, ...flags] });
  });
  afterAll(() => browser.close());

  return async function openPage(options: BrowserContextOptions = {}) {
    const context = await browser.newContext(options);
    const faults: string[] = [];
    context.on('weberror', (error) => faults.push(error.error().message));
    context.on('dialog', (dialog) => faults.push(`A dialog opened: ${dialog.message()}`));
    context.on('console', (message) => {
      // bull-board asks a CDN for a font, and is refused.
      const isViolation = /Content Security Policy/.test(message.text());
      if (isViolation && !message.text().includes('fonts.googleapis')) faults.push(message.text());
    });
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    return context.newPage();
  };
}

export function card(page: Pick<Page, 'getByRole'>, title: string) {
  return page.getByRole('region', { name: new RegExp(` ${title}$`) });
}

export function saved(page: Pick<Page, 'locator'>) {
  return page.locator('[data-save-state="saved"]').waitFor();
}

/** Sorts an Ordering with its buttons. */
export async function putInOrder(question: ReturnType<typeof card>, texts: string[]) {
  for (const text of texts.toReversed()) {
    const up = question.getByRole('listitem').filter({ hasText: text }).getByLabel('Move up');
    for (let step = 1; step < texts.length; step++) await up.click();
  }
}

export async function submit(page: Pick<Page, 'getByRole'>) {
  await page.getByRole('button', { name: 'Submit', exact: true }).click();
  await page.getByRole('button', { name: 'Submit now' }).click();
}
