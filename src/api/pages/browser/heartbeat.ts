import type { AttemptClient, Outcome } from './attempt-client.ts';
import type { Herald } from './herald.ts';
import type { ServerClock } from './server-clock.ts';
import { withStorage } from './storage.ts';

type EventType = 'page_left' | 'page_back' | 'offline' | 'online';

const MOST_EVENTS_AT_ONCE = 100;
const SOON_MS = 1000;
const OPEN_STATES = ['preparing', 'ready', 'running'];

/** Names the attempt whose page was left, so that its next page can report the return. */
const LEFT_KEY = 'gradeline-left';

/** Calls the server whenever nothing else has for a while, and tells it what only the page can know. */
export class Heartbeat {
  readonly #events: { type: EventType; at: Date }[] = [];
  #quietMs = 4000;
  #timer: number | undefined;
  #isBeating = false;
  #isAway: boolean;
  #isGivingWay = false;
  #isOffline = false;

  constructor(
    private readonly client: AttemptClient,
    private readonly clock: ServerClock,
    private readonly herald: Herald,
  ) {
    this.#isAway = withStorage((storage) => storage.getItem(LEFT_KEY)) === client.link.api;
    if (!document.hidden) this.#setAway(false);
    client.listen((outcome) => this.#hear(outcome));
    addEventListener('blur', () => this.#setAway(true));
    addEventListener('focus', () => this.#setAway(false));
    document.addEventListener('visibilitychange', () => this.#setAway(document.hidden));
    addEventListener('offline', () => this.#setOffline(true));
    addEventListener('online', () => void this.beat());
  }

  async beat(): Promise<void> {
    if (this.#isBeating) return;
    this.#isBeating = true;
    const events = this.#events.slice(0, MOST_EVENTS_AT_ONCE);
    const payload = { away: this.#isAway, announcement_count: this.herald.count, events };
    const outcome = await this.client.call('POST', '/heartbeat', payload);
    this.#isBeating = false;
    if (outcome === 'unreachable') return;
    this.#events.splice(0, events.length);
    this.#beatIn(this.#events.length > 0 ? SOON_MS : this.#quietMs);
  }

  /** The page is about to be replaced by the attempt's next one, which is no leaving. */
  giveWay(): void {
    this.#isGivingWay = true;
  }

  #hear(outcome: Outcome): void {
    const isOver =
      outcome === 'over' || (typeof outcome === 'object' && !OPEN_STATES.includes(outcome.state));
    if (isOver) this.#isGivingWay = true;
    this.#setOffline(outcome === 'unreachable');
    if (typeof outcome === 'object' && outcome.next_in) this.#quietMs = outcome.next_in * 1000;
    const hasNews =
      outcome === 'paused' ||
      (typeof outcome === 'object' && outcome.announcement_count > this.herald.count);
    const isUrgent = !this.#isOffline && !this.#isBeating && (hasNews || this.#events.length > 0);
    if (isUrgent) void this.beat();
    else this.#beatIn(this.#quietMs);
  }

  #setAway(isAway: boolean): void {
    if (isAway === this.#isAway || (isAway && this.#isGivingWay)) return;
    this.#isAway = isAway;
    withStorage((storage) =>
      isAway ? storage.setItem(LEFT_KEY, this.client.link.api) : storage.removeItem(LEFT_KEY),
    );
    this.#note(isAway ? 'page_left' : 'page_back');
    // A page that is being closed has no later chance.
    if (document.hidden) void this.beat();
    else this.#beatIn(SOON_MS);
  }

  #setOffline(isOffline: boolean): void {
    if (isOffline !== this.#isOffline) this.#note(isOffline ? 'offline' : 'online');
    this.#isOffline = isOffline;
  }

  #note(type: EventType): void {
    this.#events.push({ type, at: new Date(this.clock.stamp()) });
  }

  #beatIn(ms: number): void {
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => void this.beat(), ms);
  }
}
