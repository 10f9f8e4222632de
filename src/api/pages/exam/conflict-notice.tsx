import type { VNode } from 'preact';
import type { Words } from '../words/index.ts';

/** Hidden until the page's script has an answer to put in it. */
export function ConflictNotice({ id, words }: { id: string; words: Words }): VNode {
  const { conflict } = words;
  return (
    <div
      class="notice conflict"
      role="group"
      aria-labelledby={`conflict-${id}`}
      tabindex={-1}
      data-conflict
      hidden
    >
      <p id={`conflict-${id}`} role="alert">
        {conflict.explanation}
      </p>
      <blockquote data-set-aside={words.review.noAnswer} />
      <div class="actions">
        <button type="button" data-discard>
          {conflict.discard}
        </button>
        <button type="button" data-restore>
          {conflict.restore}
        </button>
      </div>
    </div>
  );
}
