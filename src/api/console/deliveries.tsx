import type { VNode } from 'preact';
import { DeliveryKind, DeliveryState } from '../../core/deliveries/delivery.ts';
import { type Delivery, listDeliveries } from '../../core/deliveries/log.ts';
import { isBackedOff, listReceivers, type Receiver } from '../../core/deliveries/receivers.ts';
import { holdingAtRoot } from '../access/rules.ts';
import { deliveryFilterOf, DeliveryQuery } from '../admin/deliveries.ts';
import { route } from '../http/route.ts';
import { Moment } from '../pages/moment.tsx';
import { ApiForm } from './parts/api-form.tsx';
import { Field, Hidden, Select } from './parts/fields.tsx';
import { consolePage, Link, Panel } from './parts/layout.tsx';
import {
  Filters,
  optionsOf,
  PagedTable,
  rowsOf,
  StateTag,
  Table,
  WHOLE_LIST,
} from './parts/table.tsx';

export const deliveriesRoute = route(
  {
    method: 'get',
    path: '/admin/deliveries',
    rule: holdingAtRoot('manage_developer_keys'),
    query: DeliveryQuery,
  },
  async (call, { grant, query }) => {
    const { db } = call.core;
    const scope = grant.instituteId !== undefined && (
      <Hidden values={{ institute_id: grant.instituteId }} />
    );
    return consolePage(
      call,
      { actor: grant.actor, section: 'Deliveries', title: 'Deliveries' },
      <>
        <Panel title="Receivers">
          <Receivers receivers={(await listReceivers(db, grant, WHOLE_LIST)).items} />
          <ApiForm
            calls="POST /deliveries/replay"
            reveals={{ replayed: 'Deliveries replayed' }}
            button="Replay them"
            class="row"
          >
            {scope}
            <Field label="All that have died since" name="since" type="date" required />
          </ApiForm>
        </Panel>
        <Panel title="Log">
          <Filters>
            {scope}
            <Select
              label="State"
              name="state"
              value={query.state}
              options={[['', 'Any'], ...optionsOf(DeliveryState.options)]}
            />
            <Select
              label="Kind"
              name="kind"
              value={query.kind}
              options={[['', 'Any'], ...optionsOf(DeliveryKind.options)]}
            />
            <Field
              label="Attempt"
              name="attempt_id"
              type="number"
              min="1"
              value={query.attempt_id}
            />
          </Filters>
          <PagedTable
            label="Deliveries"
            page={query.page}
            empty="No delivery was found."
            found={await listDeliveries(
              db,
              deliveryFilterOf(grant.instituteId, query),
              rowsOf(query),
            )}
            columns={{
              What: (delivery) => <Subject delivery={delivery} />,
              State: ({ state }) => <StateTag state={state} />,
              Made: ({ createdAt }) => <Moment at={createdAt} />,
              Tries: (delivery) => <Tries delivery={delivery} />,
              Action: ({ id, state }) =>
                state !== 'superseded' && (
                  <ApiForm
                    calls={`POST /deliveries/${id}/replay`}
                    says="It is on its way."
                    button="Replay"
                    look="small"
                    class="inline"
                  />
                ),
            }}
          />
        </Panel>
      </>,
    );
  },
);

function Receivers({ receivers }: { receivers: Receiver[] }): VNode {
  return (
    <Table
      label="Receivers"
      rows={receivers}
      empty="Nothing has been sent yet."
      columns={{
        Origin: ({ id, origin }) => (
          <Link to={`/admin/deliveries?receiver_id=${id}`}>{origin}</Link>
        ),
        State: (receiver) => <StateTag state={isBackedOff(receiver) ? 'backed_off' : 'active'} />,
        'Failures in a row': ({ failures }) => failures,
        Pending: ({ pending }) => pending,
        Dead: ({ dead }) => dead,
      }}
    />
  );
}

function Subject({
  delivery: { kind, event, attemptId, revision },
}: {
  delivery: Delivery;
}): VNode {
  return (
    <>
      {event ?? kind}
      {attemptId !== null && (
        <>
          , <Link to={`/admin/attempts/${attemptId}`}>attempt {attemptId}</Link>
        </>
      )}
      {revision !== null && `, revision ${revision}`}
    </>
  );
}

function Tries({ delivery: { url, tries, state, nextTryAt } }: { delivery: Delivery }): VNode {
  return (
    <details>
      <summary>{tries.length === 1 ? '1 try' : `${tries.length} tries`}</summary>
      <p class="quiet verbatim">{url}</p>
      {tries.map(({ startedAt, status, error, response }) => (
        <p class="quiet verbatim">
          <Moment at={startedAt} />: <strong>{status}</strong>{' '}
          {error ?? response ?? 'No outcome yet.'}
        </p>
      ))}
      {state === 'pending' && (
        <p class="quiet">
          Next: <Moment at={nextTryAt} />
        </p>
      )}
    </details>
  );
}
