import type { VNode } from 'preact';

/** So many answers out of `of`. The page's script keeps the first number. */
export function Count({ of, section }: { of: number; section: number | 'all' }): VNode {
  return (
    <bdi class="count" dir="ltr">
      <span data-count={section}>0</span> / {of}
    </bdi>
  );
}
