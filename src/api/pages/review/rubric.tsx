import type { VNode } from 'preact';
import { formatPoints, type Points } from '#quiz/format/points.ts';
import type { ShownItem } from '#operations/reviews/rubric.ts';
import { ShortProse } from '../prose.tsx';
import type { Words } from '../words/index.ts';

interface Props {
  items: ShownItem[];
  showsPoints: boolean;
  words: Words;
  /** That of the quiz's texts. */
  language?: string;
}

export function ReviewedRubric({ items, showsPoints, words, language }: Props): VNode | null {
  if (items.length === 0) return null;
  const { title, ticked, unticked } = words.review.rubric;
  return (
    <div class="rubric">
      <strong>{title}</strong>
      <ul class="choices" aria-label={title}>
        {items.map((item) => {
          const isLoss = item.points < 0;
          return (
            <li
              class={`reviewed-choice rubric-item ${item.isTicked ? (isLoss ? 'wrong' : 'right') : 'quiet'}`}
            >
              <span lang={language}>
                <ShortProse text={item.title} />
              </span>
              <span class={`tag ${item.isTicked ? (isLoss ? 'bad' : 'good') : ''}`}>
                {item.isTicked ? ticked : unticked}
              </span>
              {showsPoints && <ItemPoints points={item.points} />}
            </li>
          );
        })}
      </ul>
    </div>
  );
}

export function ItemPoints({ points }: { points: Points }): VNode {
  return (
    <bdi class="item-points" dir="ltr">
      {points < 0 ? '−' : '+'}
      {formatPoints(Math.abs(points))}
    </bdi>
  );
}
