import type { VNode } from 'preact';

/** A date and time in UTC, which the page's script rewrites in the reader's own zone. */
export function Moment({ at }: { at: Date }): VNode {
  const iso = at.toISOString();
  return (
    <time datetime={iso} dir="auto">
      {iso.slice(0, 16).replace('T', ' ')} UTC
    </time>
  );
}
