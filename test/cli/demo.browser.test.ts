import { describe, expect, test } from 'vitest';
import { follow, press, useBrowser } from '../support/browser.ts';
import { folderWith, startCommand } from '../support/command.ts';
import { CHROMIUM } from '../support/programs.ts';
import { until } from '../support/until.ts';

describe.skipIf(!CHROMIUM)('gradeline serve --demo', () => {
  const openPage = useBrowser();

  test('prints links that lead through an exam to a verified result, its review, the console and the queues', async () => {
    const server = startCommand(['serve', '--demo'], {
      PORT: '0',
      GRADELINE_DATA_DIR: await folderWith(),
    });
    await server.started();
    const printed = (label: string) => new RegExp(`${label} +(\\S+)`).exec(server.output.stdout)[1];

    const page = await openPage();
    await page.goto(printed('Demo site'));
    await page.getByRole('button', { name: 'Empezar en español' }).click();
    await page.getByRole('button', { name: 'Empezar', exact: true }).click();
    const last = /k=1\}\^\{(\d+)/.exec(
      await page.locator('annotation', { hasText: 'sum' }).textContent(),
    )[1];
    const loop = page.getByRole('region', { name: 'Un bucle' });
    await loop.getByRole('textbox').fill(String(Number(last) + 1));
    await loop.getByRole('combobox').selectOption('+=');
    const types = await page
      .locator('[data-type]')
      .evaluateAll((all) => all.map((each) => each.dataset.type));
    expect(new Set(types).size).toBe(6);
    await page.getByRole('button', { name: 'Entregar', exact: true }).click();
    await page.getByRole('button', { name: 'Entregar ahora' }).click();

    await page.getByText('Signature verified.').waitFor();
    expect(await page.getByRole('heading').innerText()).toBe('You scored 15.00 of 100.00');
    await until("the worker's post has arrived too", async () => {
      await page.goto(printed('Demo site'));
      return /server and browser|browser and server/.test(await page.content());
    });

    await page.getByRole('link', { name: /^Review/ }).click();
    expect(
      await page.getByText('La clase está formada por datos de ejemplo.').count(),
    ).toBeGreaterThan(0);

    await page.goto(printed('First run'));
    await page.getByLabel('Email or login').fill('admin@example.org');
    await page.getByLabel('New password').fill('a long password');
    await press(page, 'Save and sign in');
    await follow(page, 'Numbers and code');
    await follow(page, 'Statistics');
    await page.getByText('These figures include sample data.').waitFor();
    await page.goto(printed('Demo site'));
    await page.goto(await page.getByRole('link', { name: 'the exam’s room' }).getAttribute('href'));
    await page.getByRole('row', { name: /Second demo student.*Graded/ }).waitFor();
    await follow(page.getByRole('navigation', { name: 'Sections' }), 'Exams');
    await follow(page, 'A quiz with faults to find');
    await follow(page, 'Statistics');
    const flagged = page.getByRole('row', { name: /^A prime The key looks wrong/ });
    // These four clicks correct the key for the whole class.
    await follow(flagged, 'A prime');
    await page.getByRole('group', { name: 'Choice 3' }).getByLabel('Right').check();
    await press(page, 'Save');
    await press(page, 'Apply this regrade');
    await page.getByRole('button', { name: 'Undo' }).waitFor();
    await follow(page, 'statistics');
    await page.getByRole('row', { name: /^A prime/ }).waitFor();
    expect(await flagged.count()).toBe(0);
    await page.goBack();
    await press(page, 'Undo');
    await page.getByText('Undone').waitFor();

    await page.goto(printed('Queues'));
    await page.getByRole('link', { name: 'grading' }).first().waitFor();
    expect(await server.stop('SIGINT')).toMatchObject({ code: 0, stderr: '' });
  });
});
