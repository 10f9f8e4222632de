import type { VNode } from 'preact';
import type { Problem } from '#quiz/format/problem.ts';
import { Panel } from '../parts/layout.tsx';
import { StateTag, Table } from '../parts/table.tsx';

export function Problems({ problems, version }: { problems: Problem[]; version: number }): VNode {
  return (
    <Panel title={`Problems in version ${version}`}>
      <Table
        label="Problems"
        rows={problems}
        empty=""
        columns={{
          Kind: ({ severity }) => <StateTag state={severity} />,
          Place: ({ file, line, column }) => (
            <code>
              {file}:{line}:{column}
            </code>
          ),
          Problem: ({ message, remedy, seed }) => (
            <>
              <p class="verbatim">
                {message} {seed !== undefined && `(seed ${seed})`}
              </p>
              <span class="quiet">{remedy}</span>
            </>
          ),
        }}
      />
    </Panel>
  );
}
