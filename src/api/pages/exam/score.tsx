import type { VNode } from 'preact';
import { formatPoints, type Points } from '#quiz/format/points.ts';
import type { Words } from '../words/index.ts';

export function Score({
  score,
  total,
  words,
}: {
  score: Points;
  total: number;
  words: Words;
}): VNode {
  return (
    <p class="score">
      <span class="quiet">{words.yourScore}</span>
      <bdi dir="ltr">
        <strong>{formatPoints(score)}</strong> / {total}
      </bdi>
    </p>
  );
}
