import { beforeAll, expect, test } from 'vitest';
import { expectAccessible, press, signIn, useBrowser } from '../../support/browser.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { hasSeven, unfairExam } from '../../support/unfair-exam.ts';

const gradeline = useGradeline();
const openPage = useBrowser();

let unfair: Awaited<ReturnType<typeof unfairExam>>;
beforeAll(async () => {
  unfair = await unfairExam(gradeline);
}, 120_000);

async function open(path: string, width: number) {
  const page = await openPage({ viewport: { width, height: 900 } });
  await signIn(page, gradeline);
  await page.goto(`${gradeline.url}/admin/exams/${unfair.exam.id}/${path}`);
  return page;
}

test.for([1280, 360])(
  'at %i px, a finding leads to its students and to a preview for just them',
  async (width) => {
    const wronged = unfair.students.filter(hasSeven);
    const page = await open('fairness', width);
    const sum = page.getByRole('region', { name: 'sum', exact: true });
    await sum
      .getByText(`The ${wronged.length} students who got a = 7 earned 0% of the points`)
      .waitFor();
    await expectAccessible(page);

    await sum.getByRole('link').click();
    await page.getByRole('link', { name: wronged[0].launch.first_name, exact: true }).waitFor();
    await expectAccessible(page);

    await press(page, 'Preview full credit for these attempts');
    await page.waitForURL(/regrades\/\d+/);
    const preview = await gradeline.regradeEnded(Number(/\d+$/.exec(page.url())[0]));
    expect(preview).toMatchObject({ dry_run: true, total: wronged.length, raised: wronged.length });
  },
);

test.for([1280, 360])('at %i px, a pasted question leads to its student', async (width) => {
  const [student] = unfair.students;
  const leak = `<i>help</i> the sum question: ${student.question('sum').context}`;
  const page = await open('trace', width);
  await page.getByLabel('The question as it was leaked').fill(leak);
  await press(page, 'Trace');

  await page.getByRole('link', { name: student.launch.first_name, exact: true }).waitFor();
  expect(await page.getByLabel('The question as it was leaked').inputValue()).toBe(leak);
  await expectAccessible(page);
});
