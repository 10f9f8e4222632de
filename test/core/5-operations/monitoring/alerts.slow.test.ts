import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { folderWith } from '../../../support/command.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { request } from '../../../support/http.ts';
import { PROMTOOL } from '../../../support/programs.ts';
import { until } from '../../../support/until.ts';

const FILE = resolve('examples/prometheus/alerts.yml');
const RULES: { alert: string; expr: string }[] = parse(readFileSync(FILE, 'utf8')).groups[0].rules;

const SAVES = 'route="/api/attempts/:attempt/answers",process="api"';

/** Each series, with a value a minute: in a busy exam that goes well, and as it sets off one alert. */
const SERIES: [name: string, good: string, bad?: string, alert?: string][] = [
  ['up{job="gradeline"}', '1x30', '0x30', 'Down'],
  ['gradeline_database_writable', '1x30', '0x30', 'DatabaseRefusesWrites'],
  ['gradeline_work_stalled{work="grading"}', '0x29 1', '1x30', 'WorkStalled'],
  ['gradeline_queue_up{queue="grading"}', '1x29 0', '0x30', 'QueueDown'],
  ['gradeline_queue_paused{queue="grading"}', '0x30', '1x30', 'QueuePaused'],
  ['gradeline_jobs_running{queue="grading",process="worker"}', '0x30', '0x10 stale', 'NoWorker'],
  ['gradeline_queue_age_seconds{queue="grading"}', '5x30', '0+10x30', 'Backlog'],
  ['gradeline_queue_age_seconds{queue="regrades"}', '600x30'],
  [
    'gradeline_job_seconds_count{name="deliver",outcome="error"}',
    '1x28 2 2',
    '0+60x30',
    'JobsFailing',
  ],
  [`gradeline_request_seconds_bucket{${SAVES},le="1"}`, '0+99x30', '0+80x30', 'SlowSaves'],
  [`gradeline_request_seconds_bucket{${SAVES},le="2.5"}`, '0+100x30'],
  [`gradeline_request_seconds_bucket{${SAVES},le="+Inf"}`, '0+100x30'],
  ['gradeline_deliveries{state="pending"}', '900-10x30', '0+10x30', 'DeliveriesWaiting'],
  ['gradeline_deliveries{state="dead"}', '3x30', '3x20 4x9', 'DeliveriesDead'],
  ['gradeline_attempts_failed', '0x30', '0x29 1', 'AttemptFailed'],
  [
    'gradeline_request_seconds_count{route="/exams/:exam/launch",status="403"}',
    '1x29 2',
    '0+3x30',
    'LaunchesRefused',
  ],
];

function promtool(...args: string[]) {
  const { status, stdout, stderr } = spawnSync(PROMTOOL, args, { encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
}

describe.skipIf(!PROMTOOL)('promtool', () => {
  test('accepts the rules', () => promtool('check', 'rules', FILE));

  test('finds no alert in a good exam, and for each fault its own alert alone', async () => {
    const faults = SERIES.flatMap(([, , , alert]) => alert ?? []);
    expect(faults.map((name) => `Gradeline${name}`)).toEqual(RULES.map(({ alert }) => alert));

    const tests = [undefined, ...faults].map((fault) => ({
      name: fault ?? 'All is well',
      interval: '1m',
      input_series: SERIES.map(([series, good, bad, alert]) => ({
        series,
        values: fault && alert === fault ? bad : good,
      })),
      promql_expr_test: [
        {
          expr: 'count by (alertname) (ALERTS{alertstate="firing"})',
          eval_time: '30m',
          exp_samples: fault ? [{ labels: `{alertname="Gradeline${fault}"}`, value: 1 }] : [],
        },
      ],
    }));
    const folder = await folderWith({
      'tests.json': JSON.stringify({ rule_files: [FILE], tests }),
    });
    promtool('test', 'rules', join(folder, 'tests.json'));
  });
});

test('the runbook has a row for every alert', () => {
  const named = readFileSync('docs/runbook.md', 'utf8').match(/(?<=`)Gradeline[A-Z]\w+/g);
  expect(new Set(named)).toEqual(new Set(RULES.map(({ alert }) => alert)));
});

describe('the alerts', () => {
  const gradeline = useGradeline({ GRADELINE_LOG_LEVEL: 'silent' });

  test('select only series that are really exposed', async () => {
    const exam = await gradeline.exam();
    await (await exam.take()).result();
    await exam.post({ ...exam.sign(), first_name: 'Forged' });
    await gradeline.sql('alter table results add constraint broken check (false) not valid');
    await (await exam.begin()).call('POST', '/submit');

    const selectors = RULES.flatMap(({ expr }) => [
      ...expr.matchAll(/(gradeline_\w+)(?:\{(.*?)\})?/g),
    ]);
    expect(selectors.length).toBeGreaterThan(RULES.length);
    for (const [selector, name, labels = ''] of selectors) {
      const wanted = [...labels.matchAll(/(\w+)=~?"(.*?)"/g)].map(
        ([, label, value]) => `(?=.*\\b${label}="(${value})")`,
      );
      const series = new RegExp(`^${name}(?=[{ ])${wanted.join('')}`, 'm');
      await until(`${selector} is exposed`, async () =>
        series.test(
          (await request('GET', `${gradeline.url}/metrics`, { token: gradeline.token })).text,
        ),
      );
    }
  });
});
