import type { VNode } from 'preact';
import type { Finding } from '#operations/readiness/finding.ts';
import { Panel } from '../parts/layout.tsx';

interface Props {
  findings: Finding[];
  /** Whether the page has lint's warnings in a table of their own. */
  listsWarnings: boolean;
}

export function Readiness({ findings, listsWarnings }: Props): VNode {
  const shown = findings.filter(({ code }) => !listsWarnings || code !== 'lint_warning');
  return (
    <Panel title="Readiness">
      {findings.length === 0 && <p class="notice good">The exam is ready for its students.</p>}
      {shown.map(({ message, remedy }) => (
        <p class="notice verbatim">
          <strong>{message}</strong> {remedy}
        </p>
      ))}
      {shown.length < findings.length && (
        <p class="notice">
          <strong>The quiz has warnings.</strong> They are listed above.
        </p>
      )}
    </Panel>
  );
}
