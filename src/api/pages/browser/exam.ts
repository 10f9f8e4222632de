import { formatSeconds } from '../duration.ts';
import { forWholeChildren, whenLoaded } from './arrival.ts';
import { AttemptClient, type Link, type Outcome, type Status } from './attempt-client.ts';
import { Autosave, type SaveState } from './autosave.ts';
import { one, setText } from './dom.ts';
import { applyStyles } from './enhance.ts';
import { Heartbeat } from './heartbeat.ts';
import { Herald } from './herald.ts';
import { wireNavigator } from './navigator.ts';
import { type Note, Notes } from './notes.ts';
import { Outbox } from './outbox.ts';
import { showPause } from './pause.ts';
import { type MarkWords, Progress } from './progress.ts';
import { QuestionCards } from './question-cards.ts';
import { ServerClock } from './server-clock.ts';
import { Sight } from './sight.ts';
import { SubmitDialog } from './submit-dialog.ts';
import { Unpacker } from './unpacker.ts';

interface Setup extends Link {
  notes: Record<string, Note>;
  saveStates: Record<SaveState, string>;
  marks: MarkWords;
}

const RETRY_MS = 2000;
const HURRY_SECONDS = 60;

/** Wires the running exam's page together. */
export function runExam(root: HTMLElement): void {
  const setup = JSON.parse(root.dataset.exam ?? '') as Setup;
  const client = new AttemptClient(setup);
  const clock = new ServerClock();
  const herald = new Herald(root);
  let status: Status = setup;
  const saveState = one(root, '[data-save-state]', HTMLElement);
  /** How many answers stood set aside when the student was asked whether to submit. */
  let warnedOf = 0;
  let phase: 'working' | 'checking the end' | 'submitting' = 'working';

  const progress = new Progress(root, setup.marks);
  const sight = new Sight();
  const unpacker = new Unpacker(sight);
  /** The questions that have yet to arrive. */
  const missing = new Set(progress.entries.keys());
  const cards = new QuestionCards(progress, {
    onChange: (id, answer) => autosave.record(id, answer),
    onChoice: (id, choice) => autosave.choose(id, choice),
  });
  const outbox = new Outbox(`gradeline ${setup.api} ${setup.token.slice(0, 8)} `);
  const notes = new Notes(client, progress, sight, setup.notes);
  const dialog = new SubmitDialog(root, progress, {
    hasConflict: (id) => cards.hasConflict(id),
    onAsk() {
      ask();
      void autosave.catchUp();
    },
    onSubmit: () => void submit({ isForced: false }),
  });
  const autosave = new Autosave({
    client,
    clock,
    outbox,

    onDraft(id, draft) {
      cards.show(id, draft);
      dialog.update();
    },
    onState(state) {
      if (saveState.dataset.saveState === state) return;
      saveState.dataset.saveState = state;
      saveState.textContent = setup.saveStates[state];
    },
  });

  function follow(outcome: Outcome): void {
    if (isSubmitting()) return;
    if (typeof outcome === 'object' && outcome.state === 'running') update(outcome);
    else if (typeof outcome === 'object' || outcome === 'over') void submit();
  }

  function update(next: Status): void {
    if (herald.show(next)) dialog.makeWay();
    // Replies can overtake each other.
    if (next.server_time < status.server_time) return;
    if (next.paused !== status.paused) {
      dialog.makeWay();
      showPause(root, next.paused);
      herald.tell(next.paused ? 'paused' : 'resumed');
    } else if ((next.end_at ?? '') > (status.end_at ?? 'never')) herald.tell('moreTime');
    status = next;
    clock.set(next);
    tick();
  }

  function ask(): void {
    phase = 'working';
    warnedOf = autosave.setAsideCount;
    dialog.ask();
  }

  async function submit({ isForced } = { isForced: true }): Promise<void> {
    if (phase === 'submitting') return;
    phase = 'submitting';
    dialog.showSubmitting();
    await Promise.all([autosave.flush(), notes.flush()]);
    while (!(await autosave.flush())) await retryDelay();
    // The last saves have met another device's answers, so the student gets to choose first.
    if (!isForced && autosave.setAsideCount > warnedOf) {
      ask();
      return;
    }
    // The server has the last word on whether the time is up.
    const path = isForced ? '/submit?if=time_up' : '/submit';
    let outcome: Outcome;
    while ((outcome = await client.call('POST', path)) === 'unreachable') await retryDelay();
    // What the server has not got stays, in case the attempt goes on or is reopened.
    if (typeof outcome === 'object' && outcome.state !== 'running' && autosave.isComplete)
      outbox.clear();
    location.reload();
  }

  /** Only the server can say that the time is up: it may have been extended, or be owed for an outage. */
  async function checkTheEnd(): Promise<void> {
    phase = 'checking the end';
    void autosave.flush();
    const outcome = await client.call('GET', '/time');
    if (typeof outcome === 'object' && outcome.time_left === 0) return submit();
    await retryDelay();
    if (!isSubmitting()) phase = 'working';
  }

  function isSubmitting(): boolean {
    return phase === 'submitting';
  }

  function takeIn(sheet: HTMLElement): void {
    const id = sheet.dataset.question;
    if (id === undefined) return applyStyles(sheet);
    missing.delete(id);
    notes.wireFlag(id, sheet);
    sight.watch(sheet);
    unpacker.add(id, sheet, () => {
      applyStyles(sheet);
      cards.add(id, sheet);
    });
  }

  function tick(): void {
    const seconds = clock.secondsLeft();
    const countdown = one(root, '.countdown', HTMLElement);
    countdown.hidden = seconds === null;
    countdown.classList.toggle('hurry', (seconds ?? Infinity) <= HURRY_SECONDS);
    setText(one(countdown, '[data-countdown]', HTMLElement), formatSeconds(seconds ?? 0));
    if (seconds === 0 && phase === 'working') void checkTheEnd();
  }

  clock.set(setup);
  client.listen(follow);
  void new Heartbeat(client, clock, herald).beat();
  for (const id of progress.entries.keys()) autosave.open(id, setup.answers?.[id] ?? null);
  wireNavigator(root, progress, sight);
  forWholeChildren(one(root, 'main', HTMLElement), (sheets) => {
    sheets.forEach(takeIn);
    progress.redraw();
  });
  whenLoaded(() => (one(root, '[data-cut-short]', HTMLElement).hidden = missing.size === 0));
  tick();
  void autosave.flush();

  setInterval(tick, 250);

  // A window beside another is never hidden, and only regains the focus.
  for (const event of ['online', 'focus']) addEventListener(event, () => void autosave.catchUp());
  addEventListener('pagehide', () => void autosave.flush());
  document.addEventListener('visibilitychange', () => {
    void (document.hidden ? autosave.flush() : autosave.catchUp());
  });
}

function retryDelay(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, RETRY_MS));
}
