import axe from 'axe-core';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { within } from '#platform/timing/within.ts';
import { CHROMIUM } from './programs.ts';
import { sizes, sounds } from './quizzes.ts';

const UNUSED_FEATURES = [
  // The browser's own bars are pages too, which cost a second of processor time in each window.
  'InitialWebUI,PreloadTopChromeWebUI,WebUIOmniboxAimPopup,WebUIOmniboxPopup,WebUIReloadButton',
  'SpareRendererForSitePerProcess',
  // Our list replaces Playwright's, so it repeats what disturbs automation or calls out.
  'AvoidCorsURLLoaderRestartOnRedirect,AvoidUnnecessaryBeforeUnloadCheckSync,PaintHolding',
  'DestroyProfileOnBrowserClose,HttpsFirstBalancedModeAutoEnable,HttpsUpgrades',
  'SuppressFullscreenFromUnfocusedView,ThirdPartyStoragePartitioning',
  'AimEnabled,LensOverlay,MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PreconnectToSearch',
];
const QUIET = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-quic',
  `--disable-features=${UNUSED_FEATURES.join()}`,
];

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
    context.on('dialog', (dialog) => {
      if (dialog.type() !== 'confirm') faults.push(`A dialog opened: ${dialog.message()}`);
      void dialog.accept();
    });
    context.on('console', (message) => {
      if (/Content Security Policy/.test(message.text())) faults.push(message.text());
    });
    onTestFinished(async () => {
      // Chromium may never confirm the end of a page that is navigating. It ends with the browser.
      await within(10_000, context.close()).catch(() => undefined);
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
async function putInOrder(question: ReturnType<typeof card>, texts: string[]) {
  for (const text of texts.toReversed()) {
    const up = question.getByRole('listitem').filter({ hasText: text }).getByLabel('Move up');
    for (let step = 1; step < texts.length; step++) await up.click();
  }
}

export async function submit(page: Pick<Page, 'getByRole'>) {
  await page.getByRole('button', { name: 'Submit', exact: true }).click();
  await page.getByRole('button', { name: 'Submit now' }).click();
}

/** Fails on a serious violation by axe-core, and on a page that is wider than its window. */
export async function expectAccessible(page: Page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  const serious = violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
  const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  expect({ url: page.url(), serious, overflow }).toEqual({
    url: page.url(),
    serious: [],
    overflow: 0,
  });
}

export async function signIn(page: Page, { url, token }: { url: string; token: string }) {
  await page.goto(`${url}/admin`);
  await page.getByText('Use a token instead').click();
  await page.getByLabel('Token').fill(token);
  await page.getByRole('button', { name: 'Use the token' }).click();
  await page.getByRole('button', { name: 'Sign out' }).waitFor();
}

export function press(scope: Pick<Page, 'getByRole'>, name: string) {
  return scope.getByRole('button', { name, exact: true }).click();
}

export function follow(scope: Pick<Page, 'getByRole'>, name: string) {
  return scope.getByRole('link', { name, exact: true }).click();
}

export async function answerAllRight(page) {
  await card(page, 'capital').getByLabel('Lima').check();
  for (const even of ['2', '4'])
    await card(page, 'evens').getByLabel(even, { exact: true }).check();
  const [a, b] = (await card(page, 'sum').locator('.context').innerText())
    .match(/\d+/g)
    .map(Number);
  await card(page, 'sum')
    .getByRole('textbox')
    .fill(String(a + b));
  await putInOrder(card(page, 'sizes'), sizes.items);
  for (const [row, animal] of sounds.left.entries()) {
    await card(page, 'sounds').getByLabel(animal).selectOption({ label: sounds.right[row] });
  }
}
