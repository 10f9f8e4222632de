import type { VNode } from 'preact';
import type { AttemptRecord } from '#records/attempts/records.ts';
import { Moment } from '../../pages/moment.tsx';
import { Link } from '../parts/layout.tsx';
import { StateTag, Table } from '../parts/table.tsx';

/** The attempts that an analysis has singled out. */
export function WhoAndWhen({
  label,
  attempts,
}: {
  label: string;
  attempts: AttemptRecord[];
}): VNode {
  return (
    <Table
      label={label}
      rows={attempts}
      empty="There is no attempt here."
      columns={{
        Student: ({ id, name, email }) => (
          <>
            <Link to={`/admin/attempts/${id}`}>{name}</Link> <span class="quiet">{email}</span>
          </>
        ),
        Attempt: ({ number }) => number,
        State: ({ state }) => <StateTag state={state} />,
        Began: ({ startedAt }) => startedAt && <Moment at={startedAt} />,
        Ended: ({ finishedAt }) => (finishedAt ? <Moment at={finishedAt} /> : '–'),
      }}
    />
  );
}
