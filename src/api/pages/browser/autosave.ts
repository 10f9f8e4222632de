import { isSameAnswer } from '#records/attempts/merge.ts';
import type { Answer, AttemptClient, Outcome } from './attempt-client.ts';
import { Draft } from './draft.ts';
import type { Outbox } from './outbox.ts';
import type { ServerClock } from './server-clock.ts';

export type SaveState = 'saved' | 'saving' | 'offline' | 'refused' | 'conflict';

const TYPING_PAUSE_MS = 600;
const RETRY_MS = 2000;

interface Surroundings {
  client: AttemptClient;
  clock: ServerClock;
  outbox: Outbox;
  onState: (state: SaveState) => void;

  /** A draft has changed, other than by typing. */
  onDraft: (id: string, draft: Draft) => void;
}

interface Question {
  id: string;
  draft: Draft;
  /** The latest request, while it is under way. */
  sending?: { answer: Answer; done: Promise<void> };
  /** The server will not take the draft as it is. */
  isRefused?: boolean;
  /** When the stored answer was last learnt. */
  learntAt: number;
}

/** Sends each changed answer until the server confirms it, and takes in those of other devices. */
export class Autosave {
  readonly #questions = new Map<string, Question>();
  #timer: number | undefined;
  #isOffline = false;
  #isOver = false;

  constructor(private readonly around: Surroundings) {}

  /** Starts from the answer that the page came with, and from what earlier pages have left. */
  open(id: string, stored: Answer): void {
    const draft = new Draft(stored);
    this.#questions.set(id, { id, draft, learntAt: 0 });
    this.around.outbox.restore(id, draft);
    this.around.onDraft(id, draft);
  }

  get setAsideCount(): number {
    return [...this.#questions.values()].flatMap(({ draft }) => draft.setAside).length;
  }

  /** Whether the server has every answer. */
  get isComplete(): boolean {
    return ![...this.#questions.values()].some(({ draft }) => draft.isUnsent);
  }

  record(id: string, answer: Answer): void {
    this.#change(id, (draft) => (draft.answer = answer));
  }

  choose(id: string, choice: 'restore' | 'discard'): void {
    this.#change(id, (draft) => {
      draft.choose(choice);
      this.around.onDraft(id, draft);
    });
  }

  /** Sends all that is unsent, now. Answers whether nothing is left. */
  async flush(): Promise<boolean> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const requests = this.#unsent().map((question) => {
      const { draft, sending } = question;
      const mustWait =
        sending && (isSameAnswer(sending.answer, draft.answer) || !draft.canSendMore);
      return mustWait ? sending.done : this.#send(question);
    });
    this.#report();
    await Promise.all(requests);
    return this.#unsent().length === 0;
  }

  /** Sends what is unsent, and then shows what another tab or device has saved. */
  async catchUp(): Promise<void> {
    await this.flush();
    const askedAt = performance.now();
    const outcome = await this.around.client.call('GET', '');
    // A paused attempt shows no answers.
    if (typeof outcome !== 'object' || outcome.paused) return;
    for (const question of this.#questions.values()) {
      // The reply to a save has newer news, or will have.
      if (question.draft.isUnsent || question.learntAt > askedAt) continue;
      this.#learn(question, outcome.answers?.[question.id] ?? null, askedAt);
    }
  }

  #change(id: string, change: (draft: Draft) => void): void {
    const question = this.#questions.get(id);
    if (!question) return;
    change(question.draft);
    question.isRefused = false;
    this.around.outbox.keep(id, question.draft);
    this.#report();
    // Not reset by further changes, so that steady typing is saved too.
    this.#flushIn(TYPING_PAUSE_MS);
  }

  /** One request for each answer, so that one that is refused holds back no other. */
  #send(question: Question): Promise<void> {
    const { client, clock, outbox } = this.around;
    const { id, draft } = question;
    const { answer, base, unconfirmed } = draft.send();
    outbox.keep(id, draft);
    const payload = {
      answers: { [id]: answer },
      base: { [id]: base },
      unconfirmed: { [id]: unconfirmed },
      // The time of sending, so that the server drops this request if a later one overtakes it.
      made_at: new Date(clock.stamp()),
    };
    const done: Promise<void> = client.call('PUT', '/answers', payload).then((outcome) => {
      if (question.sending?.done === done) this.#settle(question, answer, outcome);
    });
    question.sending = { answer, done };
    return done;
  }

  #settle(question: Question, sent: Answer, outcome: Outcome): void {
    const { id, draft } = question;
    question.sending = undefined;
    this.#isOffline = outcome === 'unreachable';
    if (outcome === 'over') this.#isOver = true;
    if (outcome === 'refused') {
      draft.withdraw(sent);
      question.isRefused = isSameAnswer(sent, draft.answer);
    }
    if (typeof outcome === 'object') {
      const differing = outcome.answers?.[id];
      this.#learn(question, differing === undefined ? sent : differing, performance.now());
    }
    if (this.#unsent().length > 0) {
      const mustWait = this.#isOffline || outcome === 'paused';
      this.#flushIn(mustWait ? RETRY_MS * (1 + Math.random()) : TYPING_PAUSE_MS);
    }
    this.#report();
  }

  #learn(question: Question, stored: Answer, at: number): void {
    const { id, draft } = question;
    draft.learn(stored);
    question.learntAt = at;
    this.around.outbox.keep(id, draft);
    this.around.onDraft(id, draft);
  }

  #unsent(): Question[] {
    if (this.#isOver) return [];
    return [...this.#questions.values()].filter(
      ({ draft, isRefused }) => draft.isUnsent && !isRefused,
    );
  }

  #flushIn(ms: number): void {
    this.#timer ??= window.setTimeout(() => void this.flush(), ms);
  }

  #report(): void {
    this.around.onState(this.#state());
  }

  #state(): SaveState {
    if (this.#unsent().length > 0) return this.#isOffline ? 'offline' : 'saving';
    if ([...this.#questions.values()].some(({ isRefused }) => isRefused)) return 'refused';
    return this.setAsideCount > 0 ? 'conflict' : 'saved';
  }
}
