import type { AnswerOrNone } from '#records/attempts/merge.ts';
import { withStorage } from './storage.ts';

export type Answer = AnswerOrNone;

export interface Status {
  state: string;
  end_at: string | null;
  time_left: number | null;
  server_time: string;
  paused: boolean;
  announcement_count: number;
  announcements?: { text: string; created_at: string }[];
  /** The seconds after which to send the next heartbeat. */
  next_in?: number;
  answers?: Record<string, Answer>;
}

/** How a page reaches its attempt, and how that stood when the page was made. */
export interface Link extends Status {
  api: string;
  token: string;
}

/** `refused` will never work as it is; `over` means that the attempt takes no more answers. */
export type Outcome = Status | 'unreachable' | 'refused' | 'paused' | 'over';

const TIMEOUT_MS = 15_000;

/** Browsers refuse `keepalive` requests above 64 kB in all, and two may be under way. */
const MOST_BYTES_KEPT_ALIVE = 32_000;

/** The attempt API. No call throws. */
export class AttemptClient {
  readonly #listeners: ((outcome: Outcome) => void)[] = [];
  readonly #device = deviceName();

  constructor(readonly link: Link) {}

  /** Hears what comes of every call. */
  listen(listener: (outcome: Outcome) => void): void {
    this.#listeners.push(listener);
  }

  async call(method: string, path: string, payload?: object): Promise<Outcome> {
    const outcome = await this.#send(method, path, payload).catch(() => 'unreachable' as const);
    for (const listener of this.#listeners) listener(outcome);
    return outcome;
  }

  async #send(method: string, path: string, payload?: object): Promise<Outcome> {
    const body = payload && JSON.stringify(payload);
    const response = await fetch(this.link.api + path, {
      method,
      headers: {
        Authorization: `Bearer ${this.link.token}`,
        'Content-Type': 'application/json',
        'Gradeline-Device': this.#device,
      },
      body,
      // A save goes on after its tab has closed.
      keepalive: body !== undefined && new Blob([body]).size < MOST_BYTES_KEPT_ALIVE,
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    if (response.ok) return (await response.json()) as Status;
    if (response.status === 400 || response.status === 413) return 'refused';

    const { error } = (await response.json()) as { error: { code: string } };
    // The page that comes says what to do, and finds the unsent answers in the outbox.
    if (['seb_required', 'bad_token', 'batch_link_expired'].includes(error.code)) location.reload();
    if (response.status !== 409) return 'unreachable';
    return error.code === 'exam_paused' ? 'paused' : 'over';
  }
}

/** Tells this browser from its twins in a computer room. Empty where it could not be kept. */
function deviceName(): string {
  const name = withStorage((storage) => {
    const kept = storage.getItem('gradeline-device') ?? Math.random().toString(36).slice(2);
    storage.setItem('gradeline-device', kept);
    return kept;
  });
  return name ?? '';
}
