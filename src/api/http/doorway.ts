/** How many of the waiting requests begin in one turn of the event loop. */
const A_TURN = { whileAccepting: 1, otherwise: 16 };

/**
 * Node accepts one connection in each turn of its loop, but reads every request that has come.
 * A busy server would thus leave newcomers in the system's queue for minutes, where it cannot even
 * refuse them. So while connections keep coming, requests stand in one line and turns stay short.
 */
export class Doorway {
  readonly #line: { begin: () => void; since: number }[] = [];
  #hasAccepted = false;
  #isWatching = false;

  /** When the request at this place in the line came. */
  sinceOf(place: number): number | undefined {
    return this.#line[place - 1]?.since;
  }

  noteConnection(): void {
    this.#hasAccepted = true;
    if (!this.#isWatching) setImmediate(this.#takeTurn);
    this.#isWatching = true;
  }

  pass(begin: () => void): void {
    if (this.#isWatching) this.#line.push({ begin, since: performance.now() });
    else begin();
  }

  readonly #takeTurn = (): void => {
    const next = this.#line.splice(0, this.#hasAccepted ? A_TURN.whileAccepting : A_TURN.otherwise);
    this.#isWatching = this.#hasAccepted || this.#line.length > 0;
    this.#hasAccepted = false;
    if (this.#isWatching) setImmediate(this.#takeTurn);
    for (const { begin } of next) begin();
  };
}
