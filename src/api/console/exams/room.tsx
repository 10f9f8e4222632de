import type { VNode } from 'preact';
import { secondsLeft } from '#records/attempts/attempt.ts';
import type { Exam } from '#records/exams/exam.ts';
import {
  type Announcement,
  listAnnouncements,
  LONGEST_ANNOUNCEMENT,
} from '#operations/room/announcements.ts';
import { readRoom, type Room, type Seat, type Trouble } from '#operations/room/room.ts';
import { isPaused, listTimeGrants, type TimeGrant } from '#operations/room/time-grants.ts';
import { theExam } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { RoomQuery } from '../../admin/room.ts';
import { route } from '../../http/route.ts';
import { formatSeconds } from '../../pages/duration.ts';
import { Facts } from '../../pages/facts.tsx';
import { Moment } from '../../pages/moment.tsx';
import { ApiForm } from '../parts/api-form.tsx';
import { TextArea } from '../parts/fields.tsx';
import { Link, Panel } from '../parts/layout.tsx';
import { PagedTable, rowsOf, SearchFilter, StateTag, Table } from '../parts/table.tsx';
import { EXAM_PATH, examTab } from './exam-layout.tsx';
import { MinutesField } from './time-forms.tsx';

const TROUBLES: Record<Trouble, string> = {
  failed: 'Needs a retry',
  not_prepared: 'Waits for questions',
  silent: 'Not heard from',
  two_devices: 'On two devices',
  away: 'Has left the page',
};

const CAUSES: Record<TimeGrant['cause'], string> = {
  extended: 'Extension',
  paused: 'Pause',
  outage: 'Outage',
};

export const roomRoute = route(
  {
    method: 'get',
    path: `${EXAM_PATH}/room`,
    rule: holding('view_all_grades', theExam),
    query: RoomQuery,
  },
  async (call, { grant, query }) => {
    const { db } = call.core;
    const { actor, exam, place } = grant;
    const [room, grants, announcements] = await Promise.all([
      readRoom(db, exam.id, query, rowsOf(query)),
      listTimeGrants(db, exam.id),
      listAnnouncements(db, exam.id),
    ]);
    const invigilates = actor.can('manage_grades', place);

    return examTab(
      call,
      { ...grant, tab: 'Room' },
      <>
        <p class="notice bad" role="alert" data-if-stale hidden>
          Gradeline cannot be reached, so this page is out of date. If it is down for the students
          too, they get the time back.
        </p>
        <div class="sheet panel">
          <div class="live-part" data-live={refreshMs(room)}>
            <Counts counts={room.counts} />
          </div>
          <div class="grid">
            <div class="live-part" data-live>
              <Pause exam={exam} isPaused={isPaused(grants)} invigilates={invigilates} />
            </div>
            {invigilates && <Controls exam={exam} />}
          </div>
          <div class="live-part" data-live>
            <Given grants={grants} announcements={announcements} />
          </div>
        </div>
        <Panel title="Students">
          <SearchFilter label="Student" search={query.search} />
          <div class="live-part" data-live>
            <Seats room={room} page={query.page} />
          </div>
        </Panel>
      </>,
    );
  },
);

/** A larger room costs more to read, so it is read less often. */
function refreshMs({ counts }: Room): number {
  return Math.max(2000, counts.students);
}

function Counts({ counts }: Pick<Room, 'counts'>): VNode {
  const { notBegun, running, finished, inTrouble } = counts;
  const facts = {
    'In trouble': inTrouble,
    Writing: running,
    'Not begun': notBegun,
    Finished: finished,
  };
  return (
    <Facts
      facts={Object.fromEntries(
        Object.entries(facts).map(([label, count]) => [label, count.toLocaleString('en')]),
      )}
    />
  );
}

function Pause({
  exam,
  isPaused,
  invigilates,
}: {
  exam: Exam;
  isPaused: boolean;
  invigilates: boolean;
}): VNode {
  return (
    <>
      {isPaused && (
        <p class="notice">
          The exam is paused. Every clock stands still, and the questions are hidden.
        </p>
      )}
      {invigilates &&
        (isPaused ? (
          <ApiForm
            calls={`POST /exams/${exam.id}/resume`}
            button="Resume the exam"
            look="primary"
            says="The exam goes on."
          />
        ) : (
          <ApiForm
            calls={`POST /exams/${exam.id}/pause`}
            button="Pause the exam"
            confirms="Stop every student’s clock, and hide the questions?"
            says="The exam is paused."
          />
        ))}
    </>
  );
}

function Controls({ exam }: { exam: Exam }): VNode {
  return (
    <>
      <ApiForm
        calls={`POST /exams/${exam.id}/announcements`}
        button="Announce"
        says="It is on its way to every page."
      >
        <TextArea
          label="Announcement"
          name="text"
          rows={2}
          maxlength={LONGEST_ANNOUNCEMENT}
          dir="auto"
          required
        />
      </ApiForm>
      <ApiForm
        calls={`POST /exams/${exam.id}/extend`}
        button="Extend for all"
        says="The time is added."
      >
        <MinutesField
          label="Minutes to add"
          hint="For everyone who is writing. For one student, open their attempt."
        />
      </ApiForm>
    </>
  );
}

function Given({
  grants,
  announcements,
}: {
  grants: TimeGrant[];
  announcements: Announcement[];
}): VNode {
  const acts = [
    ...grants.map((grant) => ({
      at: grant.fromAt,
      kind: CAUSES[grant.cause],
      text: describe(grant),
    })),
    ...announcements.map(({ text, createdAt }) => ({ at: createdAt, kind: 'Announcement', text })),
  ].sort((one, other) => +other.at - +one.at);
  return (
    <div class="recent" tabindex={acts.length > 0 ? 0 : undefined} role="group" aria-label="So far">
      <Table
        label="Time given and announcements"
        rows={acts}
        empty="No time has been given, and nothing announced."
        columns={{
          When: ({ at }) => <Moment at={at} />,
          What: ({ kind }) => kind,
          Details: ({ text }) => <bdi class="verbatim">{text}</bdi>,
        }}
      />
    </div>
  );
}

function describe({ seconds, givenTo, authorName }: TimeGrant): string {
  const by = authorName ? `, by ${authorName}` : '';
  if (seconds === null) return `Not yet over${by}`;
  if (givenTo === null) return `${formatSeconds(seconds)} is being given${by}`;
  return `${formatSeconds(seconds)} for ${givenTo.toLocaleString('en')} ${givenTo === 1 ? 'attempt' : 'attempts'}${by}`;
}

function Seats({ room, page }: { room: Room; page: number }): VNode {
  return (
    <PagedTable
      label="Students"
      found={room}
      page={page}
      empty="Nobody is here. A student appears at their launch, or once a batch or their LMS has listed them."
      columns={{
        Student: ({ id, name, email }) => (
          <>
            {id === null ? name : <Link to={`/admin/attempts/${id}`}>{name}</Link>}
            <br />
            <span class="quiet">{email}</span>
          </>
        ),
        State: ({ state, trouble }) =>
          trouble ? <span class="tag bad">{TROUBLES[trouble]}</span> : <StateTag state={state} />,
        Answered: ({ answered, questions }) =>
          questions === null ? '–' : `${answered} of ${questions}`,
        'Time left': timeLeftOf,
        'Last heard': ({ heardAt, now, state }) =>
          heardAt && state === 'running' ? (
            `${formatSeconds(Math.max(0, +now - +heardAt) / 1000)} ago`
          ) : heardAt ? (
            <Moment at={heardAt} />
          ) : (
            '–'
          ),
      }}
    />
  );
}

function timeLeftOf(seat: Seat): string {
  const seconds = secondsLeft(seat);
  if (seat.state !== 'running') return '–';
  if (seconds === null) return 'No limit';
  return (
    formatSeconds(seconds) +
    (seat.secondsAdded > 0 ? ` (${formatSeconds(seat.secondsAdded)} added)` : '')
  );
}
