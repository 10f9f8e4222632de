import { z } from 'zod';
import type { ComparedGroup, ItemReport } from '#quiz/fairness/report.ts';
import { describeFinding, describeItem } from '#quiz/fairness/sentences.ts';
import { askFor } from '#operations/analyses/ask.ts';
import { FAIRNESS } from '#operations/analyses/fairness.ts';
import { theExam } from '../access/locators.ts';
import { holding } from '../access/rules.ts';
import { moment } from '../http/replies.ts';
import { type Route, route } from '../http/route.ts';
import { analysisReply, UnfinishedJson } from './analysis-reply.ts';
import { traceRoute } from './trace.ts';

function rounded(figure: number): number {
  return Number(figure.toFixed(4));
}

const ComparedGroupJson = z
  .object({
    label: z.string(),
    students: z.int(),
    mean: z.number(),
    gap: z.number(),
    margin: z.number(),
    is_harder: z.boolean(),
  })
  .meta({ id: 'ComparedGroup' });
type ComparedGroupJson = z.infer<typeof ComparedGroupJson>;

function groupJson({
  label,
  students,
  mean,
  gap,
  margin,
  isHarder,
}: ComparedGroup): ComparedGroupJson {
  return {
    label,
    students,
    mean: rounded(mean),
    gap: rounded(gap),
    margin: rounded(margin),
    is_harder: isHarder,
  };
}

const FairnessItemJson = z
  .object({
    kind: z.enum(['question', 'pool']),
    title: z.string(),
    files: z.array(z.string()),
    versions: z.array(z.int()),
    verdict: z.enum(['harder', 'no_difference', 'too_few_students', 'same_for_all']),
    summary: z.string(),
    students: z.int(),
    left_out: z.object({ unmarked: z.int(), full_credit: z.int(), not_chosen: z.int() }),
    comparisons: z.int(),
    groups: z.array(ComparedGroupJson),
    findings: z.array(
      z.object({
        file: z.string(),
        ...ComparedGroupJson.shape,
        aliases: z.array(z.string()),
        points: z.number(),
        p_value: z.number(),
        summary: z.string(),
        attempt_ids: z.array(z.int()),
      }),
    ),
  })
  .meta({ id: 'FairnessItem' });
type FairnessItemJson = z.infer<typeof FairnessItemJson>;

function itemJson(item: ItemReport): FairnessItemJson {
  const { unmarked, fullCredit, notChosen } = item.leftOut;
  return {
    kind: item.kind,
    title: item.title,
    files: item.files,
    versions: item.versions,
    verdict: item.verdict,
    summary: describeItem(item),
    students: item.students,
    left_out: { unmarked, full_credit: fullCredit, not_chosen: notChosen },
    comparisons: item.comparisons,
    groups: item.groups.map(groupJson),
    findings: item.findings.map((finding) => ({
      file: finding.file,
      ...groupJson(finding),
      aliases: finding.aliases,
      points: rounded(finding.points),
      p_value: finding.pValue,
      summary: describeFinding(item, finding),
      attempt_ids: finding.attemptIds,
    })),
  };
}

const Fairness = z
  .object({
    students: z.int(),
    comparisons: z.int(),
    results: z.array(FairnessItemJson),
    as_of: moment,
  })
  .meta({ id: 'Fairness' });

export const fairnessRoutes: Route[] = [
  route(
    {
      method: 'get',
      path: '/exams/:exam/fairness',
      rule: holding('view_all_grades', theExam),
      replies: { 200: Fairness, 202: UnfinishedJson },
    },
    async (call, { grant }) =>
      analysisReply(await askFor(call.core, grant.exam, FAIRNESS, {}), (report) => ({
        students: report.students,
        comparisons: report.comparisons,
        results: report.items.map(itemJson),
      })),
  ),
  traceRoute,
];
