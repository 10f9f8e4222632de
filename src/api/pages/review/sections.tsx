import type { VNode } from 'preact';
import { formatPoints } from '#quiz/format/points.ts';
import type { SectionTotals } from '#quiz/scoring/score.ts';
import type { SectionPercentiles } from '#records/results/section-percentiles.ts';
import { Table } from '../../console/parts/table.tsx';
import type { Cover } from '../../student/cover.ts';
import { Passage } from '../prose.tsx';
import type { Words } from '../words/index.ts';

interface Props {
  sections: SectionTotals[];
  percentiles: SectionPercentiles;
  /** Whether the points of the section with this index are kept from the reader. */
  hides?: (index: number) => boolean;
  words: Words;
  language?: string;
}

export function SectionTable({
  sections,
  percentiles,
  hides,
  words: { review },
  language,
}: Props): VNode {
  const outcomes = ['correct', 'incorrect', 'unanswered'] as const;
  return (
    <Table
      label={review.bySection}
      rows={[...sections.entries()]}
      empty=""
      columns={{
        [review.section]: ([index, { title }]) => (
          <span lang={language} dir="auto">
            {title || index + 1}
          </span>
        ),
        [review.points]: ([index, { score, possible }]) =>
          hides?.(index) ? (
            '–'
          ) : (
            <bdi dir="ltr">
              {formatPoints(score)} / {possible / 100}
            </bdi>
          ),
        [review.percentile]:
          percentiles.length > 0 &&
          (([index]) => (hides?.(index) ? null : percentiles[index]) ?? '–'),
        ...Object.fromEntries(
          outcomes.map((outcome) => [
            review.outcomes[outcome],
            ([, totals]: [number, SectionTotals]) => totals[outcome],
          ]),
        ),
      }}
    />
  );
}

export function SectionHeading({
  section,
  language,
}: {
  section: Cover['sections'][number] | undefined;
  language?: string;
}): VNode | null {
  if (!section?.title && !section?.statement) return null;
  return <Passage title={section.title} text={section.statement} language={language} />;
}
