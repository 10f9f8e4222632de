import type { VNode } from 'preact';
import type { Page } from '#platform/db/pages.ts';
import type { Paper } from '#quiz/variants/paper.ts';
import type { AttemptEvent, EventType } from '#records/attempts/events.ts';
import { formatSeconds } from '../../pages/duration.ts';
import { Moment } from '../../pages/moment.tsx';
import { PagedTable } from '../parts/table.tsx';

const EVENTS: Record<EventType, string> = {
  opened: 'Opened',
  begun: 'Began',
  answer_saved: 'Saved an answer',
  page_left: 'Left the page',
  page_back: 'Came back to the page',
  offline: 'Lost the connection',
  online: 'Had a connection again',
  session_started: 'Started a session',
  question_viewed: 'Looked at',
  question_flagged: 'Changed a flag',
  another_address: 'Came from another address',
  another_device: 'Came from another device',
  extended: 'Extended',
  paused: 'Paused',
  outage: 'Given an outage’s time',
  submitted: 'Submitted',
  reopened: 'Reopened',
};

export function AttemptLog({
  events,
  page,
  paper,
}: {
  events: Page<AttemptEvent>;
  page: number;
  paper: Paper;
}): VNode {
  return (
    <PagedTable
      label="Events"
      found={events}
      page={page}
      empty="Nothing is recorded, or it has been dropped for its age."
      columns={{
        When: ({ createdAt }) => <Moment at={createdAt} isExact />,
        What: ({ type }) => EVENTS[type],
        Details: (event) => (
          <bdi class="verbatim">{detailsOf(event, paper).filter(Boolean).join(', ')}</bdi>
        ),
      }}
    />
  );
}

function detailsOf(
  { details, userName }: AttemptEvent,
  paper: Paper,
): (string | false | null | undefined)[] {
  const { question_id, answer, length, seconds, by, address, user_agent } = details;
  const { question_ids = [question_id], flagged } = details;
  return [
    ...paper
      .filter(({ question }) => question_ids.includes(question.id))
      .map(({ number }) => `Question ${number ?? ''}`),
    flagged !== undefined && (flagged ? 'flagged' : 'unflagged'),
    answer === null ? 'cleared' : answer !== undefined && JSON.stringify(answer),
    length !== undefined && `${length} characters`,
    seconds !== undefined && (seconds < 0 ? '−' : '+') + formatSeconds(Math.abs(seconds)),
    userName ? `by ${userName}` : by && `by the ${by}`,
    address,
    user_agent,
  ];
}
