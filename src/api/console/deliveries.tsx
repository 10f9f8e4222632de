import type { VNode } from 'preact';
import { DeliveryState } from '#outbox/deliveries/delivery.ts';
import { isBackedOff, listReceivers, type Receiver } from '#outbox/deliveries/receivers.ts';
import { isRehearsal } from '#outbox/deliveries/rehearsal.ts';
import { type Delivery, type Hold, holdOf, listDeliveries } from '#operations/outlets/log.ts';
import { DELIVERY_KINDS } from '#operations/outlets/outlets.ts';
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
    const receivers = (await listReceivers(db, grant, WHOLE_LIST)).items;
    const isSending = !(await isRehearsal(db));
    const scope = grant.instituteId !== undefined && (
      <Hidden values={{ institute_id: grant.instituteId }} />
    );
    return consolePage(
      call,
      { actor: grant.actor, section: 'Deliveries', title: 'Deliveries' },
      <>
        {!isSending && (
          <p class="notice bad">
            Sending is off: this is a copy that was restored for a rehearsal. Its deliveries stay
            pending until <code>gradeline take-over</code> makes it the live installation.
          </p>
        )}
        <Panel title="Receivers">
          <Receivers receivers={receivers} />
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
        <HeldEndpoints receivers={receivers} />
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
              options={[['', 'Any'], ...optionsOf(DELIVERY_KINDS)]}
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
              State: (delivery) => <State delivery={delivery} />,
              Made: ({ createdAt }) => <Moment at={createdAt} />,
              Tries: (delivery) => <Tries delivery={delivery} />,
              Action: ({ id, state }) =>
                isSending &&
                state !== 'superseded' && (
                  <ApiForm
                    calls={`POST /deliveries/${id}/replay`}
                    says="It is on its way."
                    button="Replay"
                    look="small"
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
        Why: ({ failures, reason }) => failures > 0 && reason,
        Pending: ({ pending }) => pending,
        Dead: ({ dead }) => dead,
      }}
    />
  );
}

function HeldEndpoints({ receivers }: { receivers: Receiver[] }): VNode | null {
  const endpoints = receivers.flatMap(({ heldEndpoints }) => heldEndpoints);
  if (endpoints.length === 0) return null;
  return (
    <Panel title="Endpoints that are held back">
      <Table
        label="Endpoints"
        rows={endpoints}
        empty="None is held back."
        columns={{
          URL: ({ url }) => <span class="verbatim">{url}</span>,
          Why: ({ reason }) => reason,
          Pending: ({ pending }) => pending,
          'Next try': ({ pausedUntil }) => <Moment at={pausedUntil} />,
        }}
      />
    </Panel>
  );
}

const HOLDS: Record<Hold['by'], string> = {
  rehearsal: 'Held back.',
  receiver: 'Held back with its receiver.',
  endpoint: 'Held back with its endpoint.',
  delivery: 'Waits for a retry.',
};

function State({ delivery }: { delivery: Delivery }): VNode {
  const hold = holdOf(delivery);
  return (
    <>
      <StateTag state={delivery.state} />
      {hold && (
        <p class="quiet verbatim">
          {HOLDS[hold.by]} {hold.reason}
        </p>
      )}
    </>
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

function Tries({ delivery }: { delivery: Delivery }): VNode {
  const { url, tries, state } = delivery;
  const nextTryAt = delivery.sharedHold ? delivery.sharedHold.until : delivery.nextTryAt;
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
      {state === 'pending' && nextTryAt && (
        <p class="quiet">
          Next: <Moment at={nextTryAt} />
        </p>
      )}
    </details>
  );
}
