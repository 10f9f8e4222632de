import type { VNode } from 'preact';
import { ShortProse } from '../prose.tsx';
import type { WidgetProps } from './index.tsx';

export function Ordering({ question, words }: WidgetProps<'Ordering'>): VNode {
  const labelId = `label-${question.id}`;
  return (
    <div>
      <p class="column-label">
        <ShortProse text={question.label} id={labelId} />
      </p>
      <ol class="ordering" aria-labelledby={labelId}>
        {question.items.map(({ id, text }) => {
          const itemId = `item-${question.id}-${id}`;
          return (
            <li data-item={id}>
              <span class="grip" aria-hidden="true" data-grip />
              <ShortProse text={text} id={itemId} />
              <button
                type="button"
                aria-label={words.moveUp}
                aria-describedby={itemId}
                data-move="up"
              >
                ↑
              </button>
              <button
                type="button"
                aria-label={words.moveDown}
                aria-describedby={itemId}
                data-move="down"
              >
                ↓
              </button>
            </li>
          );
        })}
      </ol>
      <button type="button" data-keep-order>
        {words.keepOrder}
      </button>
    </div>
  );
}
