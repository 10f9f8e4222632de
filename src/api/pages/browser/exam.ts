import { formatSeconds } from '../duration.ts';
import { forWholeChildren, whenLoaded } from './arrival.ts';
import { AttemptClient, type Outcome, type Status } from './attempt-client.ts';
import { Autosave, type SaveState } from './autosave.ts';
import { one, setText } from './dom.ts';
import { applyStyles } from './enhance.ts';
import { wireNavigator } from './navigator.ts';
import { type Note, Notes } from './notes.ts';
import { Outbox } from './outbox.ts';
import { type MarkWords, Progress } from './progress.ts';
import { QuestionCards } from './question-cards.ts';
import { ServerClock } from './server-clock.ts';
import { Sight } from './sight.ts';
import { SubmitDialog } from './submit-dialog.ts';
import { Unpacker } from './unpacker.ts';

interface Setup extends Status {
  api: string;
  token: string;
  notes: Record<string, Note>;
  saveStates: Record<SaveState, string>;
  marks: MarkWords;
}

const CLOCK_CHECK_MS = 20_000;
const RETRY_MS = 2000;
const HURRY_SECONDS = 60;

/** Wires the running exam's page together. */
export function runExam(root: HTMLElement): void {
  const setup = JSON.parse(root.dataset.exam ?? '') as Setup;
  const client = new AttemptClient(setup.api, setup.token);
  const clock = new ServerClock();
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
    onOutcome: follow,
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
    if (typeof outcome === 'object' && outcome.state === 'running') clock.set(outcome);
    else if (outcome !== 'unreachable' && outcome !== 'refused') void submit();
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
    while (!(await autosave.flush())) await pause();
    // The last saves have met another device's answers, so the student gets to choose first.
    if (!isForced && autosave.setAsideCount > warnedOf) {
      ask();
      return;
    }
    while ((await client.call('POST', '/submit')) === 'unreachable') await pause();
    outbox.clear();
    location.reload();
  }

  /** The time may have been extended, so the server is asked before the attempt is ended. */
  async function checkTheEnd(): Promise<void> {
    phase = 'checking the end';
    void autosave.flush();
    const outcome = await client.call('GET', '/time');
    if (typeof outcome === 'object') clock.set(outcome);
    else await pause();

    if (typeof outcome === 'object' && (clock.secondsLeft() ?? Infinity) <= 1) await submit();
    else if (!isSubmitting()) phase = 'working';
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
  setInterval(() => void client.call('GET', '/time').then(follow), CLOCK_CHECK_MS);
  // A window beside another is never hidden, and only regains the focus.
  for (const event of ['online', 'focus']) addEventListener(event, () => void autosave.catchUp());
  addEventListener('pagehide', () => void autosave.flush());
  document.addEventListener('visibilitychange', () => {
    void (document.hidden ? autosave.flush() : autosave.catchUp());
  });
}

function pause(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, RETRY_MS));
}
