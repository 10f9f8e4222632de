import { z } from 'zod';
import { formatPoints } from '#quiz/format/points.ts';
import { SKIP_REASONS } from '#quiz/questions/rekeying.ts';
import { listQuestionFiles } from '#records/exams/versions.ts';
import { type Difference, listDifferences } from '#operations/regrades/items.ts';
import type { Regrade } from '#operations/regrades/regrade.ts';
import type { Api } from '../http/call.ts';
import { CsvQuery, csvReply, pointsCell } from '../http/csv.ts';
import { choiceField } from '../http/input.ts';
import { CSV, decimal } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { listOf, ListQuery, listReply, pageOf } from './lists.ts';
import { managesRegrade as rule } from './regrades.ts';

const Show = { show: choiceField(['all', 'changed', 'skipped', 'affected']).default('all') };

export type FileOf = (questionId: number) => string;

export async function filesOf({ core }: Api, { examId }: Regrade): Promise<FileOf> {
  const files = new Map(
    (await listQuestionFiles(core.db, { id: examId })).map(({ id, file }) => [id, file]),
  );
  return (id) => files.get(id) ?? String(id);
}

const DifferenceJson = z
  .object({
    attempt_id: z.int(),
    institute_attempt_id: z.string().nullable(),
    email: z.string().nullable(),
    score_before: decimal,
    score_after: decimal,
    difference: decimal,
    changes: z.array(z.object({ file: z.string(), before: decimal, after: decimal })),
    skipped: z.array(
      z.object({
        file: z.string(),
        reason: z.enum(Object.keys(SKIP_REASONS)),
        message: z.string(),
      }),
    ),
  })
  .meta({ id: 'RegradeDifference' });
type DifferenceJson = z.infer<typeof DifferenceJson>;

function differenceJson(difference: Difference, fileOf: FileOf): DifferenceJson {
  return {
    attempt_id: difference.attemptId,
    institute_attempt_id: difference.instituteAttemptId,
    email: difference.email,
    score_before: formatPoints(difference.scoreBefore),
    score_after: formatPoints(difference.scoreAfter),
    difference: formatPoints(difference.scoreAfter - difference.scoreBefore),
    changes: difference.changes.map(({ before, after }) => ({
      file: fileOf(before.id),
      before: formatPoints(before.points),
      after: formatPoints(after.points),
    })),
    skipped: difference.skips.map(({ id, reason }) => ({
      file: fileOf(id),
      reason,
      message: SKIP_REASONS[reason],
    })),
  };
}

export function describeChanges({ changes }: Difference, fileOf: FileOf): string {
  return changes
    .map(
      ({ before, after }) =>
        `${fileOf(before.id)}: ${formatPoints(before.points)} → ${formatPoints(after.points)}`,
    )
    .join('; ');
}

export function describeSkips({ skips }: Difference, fileOf: FileOf): string {
  return skips.map(({ id, reason }) => `${fileOf(id)}: ${SKIP_REASONS[reason]}`).join(' ');
}

async function* allDifferences(
  { core }: Api,
  regrade: Regrade,
  filter: Parameters<typeof listDifferences>[2],
): AsyncGenerator<Difference> {
  for (let afterId: number | undefined = 0; afterId !== undefined;) {
    const { items }: { items: Difference[] } = await listDifferences(
      core.db,
      regrade,
      { ...filter, afterId },
      { page: 1, perPage: 2000 },
    );
    yield* items;
    afterId = items.at(-1)?.attemptId;
  }
}

export const differenceRoutes = [
  route(
    {
      method: 'get',
      path: '/regrades/:regrade/attempts',
      rule,
      query: ListQuery.extend(Show),
      replies: { 200: listOf(DifferenceJson) },
    },
    async (call, { grant: { regrade }, query }) => {
      const fileOf = await filesOf(call, regrade);
      const page = await listDifferences(call.core.db, regrade, query, pageOf(query));
      return listReply(call, page, (each) => differenceJson(each, fileOf));
    },
  ),

  route(
    {
      method: 'get',
      path: '/regrades/:regrade/attempts.csv',
      rule,
      query: CsvQuery.extend(Show),
      replies: { 200: CSV },
    },
    async (call, { grant: { regrade }, query }) => {
      const fileOf = await filesOf(call, regrade);
      const header = [
        'attempt_id',
        'institute_attempt_id',
        'email',
        'score_before',
        'score_after',
        'difference',
        'changes',
        'skipped',
      ];
      return csvReply(
        { name: `regrade-${regrade.id}`, header, ...query },
        allDifferences(call, regrade, query),
        (row) => [
          row.attemptId,
          row.instituteAttemptId,
          row.email,
          ...[row.scoreBefore, row.scoreAfter, row.scoreAfter - row.scoreBefore].map(pointsCell),
          describeChanges(row, fileOf),
          describeSkips(row, fileOf),
        ],
      );
    },
  ),
];
