import type { VNode } from 'preact';

/** A date and time in UTC, which the page's script rewrites in the reader's own zone. */
export function Moment({ at, isExact }: { at: Date; isExact?: boolean }): VNode {
  const iso = at.toISOString();
  return (
    <time datetime={iso} dir="auto" data-exact={isExact}>
      {iso.slice(0, isExact ? 19 : 16).replace('T', ' ')} UTC
    </time>
  );
}
