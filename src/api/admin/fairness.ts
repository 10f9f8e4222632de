import type { ComparedGroup, ItemReport } from '#quiz/fairness/report.ts';
import { describeFinding, describeItem } from '#quiz/fairness/sentences.ts';
import { askFor } from '#operations/analyses/ask.ts';
import { FAIRNESS } from '#operations/analyses/fairness.ts';
import { theExam } from '../access/locators.ts';
import { holding } from '../access/rules.ts';
import { type Route, route } from '../http/route.ts';
import { analysisReply } from './analysis-reply.ts';
import { traceRoute } from './trace.ts';

function rounded(figure: number): number {
  return Number(figure.toFixed(4));
}

function groupJson({ label, students, mean, gap, margin, isHarder }: ComparedGroup): object {
  return {
    label,
    students,
    mean: rounded(mean),
    gap: rounded(gap),
    margin: rounded(margin),
    is_harder: isHarder,
  };
}

function itemJson(item: ItemReport): object {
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

export const fairnessRoutes: Route[] = [
  route(
    { method: 'get', path: '/exams/:exam/fairness', rule: holding('view_all_grades', theExam) },
    async (call, { grant }) =>
      analysisReply(await askFor(call.core, grant.exam, FAIRNESS, {}), (report) => ({
        students: report.students,
        comparisons: report.comparisons,
        results: report.items.map(itemJson),
      })),
  ),
  traceRoute,
];
