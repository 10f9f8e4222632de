import {
  type Edit,
  isSameAnswer,
  merge,
  MOST_UNCONFIRMED,
  withParts,
} from '#records/attempts/merge.ts';
import type { Answer } from './attempt-client.ts';

/** Parts of an answer that gave way to those of another device, kept until the student chooses. */
export interface SetAside {
  answer: Answer;
  parts: string[];
}

export interface KeptDraft extends Edit {
  setAside: SetAside[];
}

/** One question's answer as this page shows it, and how that stands to the stored one. */
export class Draft implements KeptDraft {
  answer: Answer;
  base: Answer;
  unconfirmed: Answer[] = [];
  setAside: SetAside[] = [];

  constructor(stored: Answer) {
    this.answer = stored;
    this.base = stored;
  }

  get isUnsent(): boolean {
    return this.unconfirmed.length > 0 || !isSameAnswer(this.answer, this.base);
  }

  /** A request must name all that may have arrived before it, and can name only so much. */
  get canSendMore(): boolean {
    return this.unconfirmed.length <= MOST_UNCONFIRMED;
  }

  /** The next request. When no more can be sent, it repeats the last until that is answered. */
  send(): Edit {
    const last = this.unconfirmed.at(-1);
    const answer = last === undefined || this.canSendMore ? this.answer : last;
    const unconfirmed = this.unconfirmed.filter((sent) => !isSameAnswer(sent, answer));
    this.unconfirmed = [...unconfirmed, answer];
    return { answer, base: this.base, unconfirmed };
  }

  /** The server has refused this answer, so it cannot be the stored one. */
  withdraw(answer: Answer): void {
    this.unconfirmed = this.unconfirmed.filter((sent) => !isSameAnswer(sent, answer));
  }

  /** Takes in what the server holds, once it has answered the latest request. */
  learn(stored: Answer): void {
    this.#mergeWith(stored, this);
    this.base = stored;
    this.unconfirmed = [];
  }

  /** Takes over what an earlier page, or another tab, has left unsettled. */
  adopt(kept: KeptDraft): void {
    this.setAside.push(...kept.setAside);
    if (this.isUnsent) return this.#mergeWith(this.answer, kept);
    // Its last request may still be on its way, so the server's word is needed.
    if (kept.unconfirmed.length > 0 || !isSameAnswer(kept.answer, kept.base)) {
      ({ answer: this.answer, base: this.base, unconfirmed: this.unconfirmed } = kept);
    }
  }

  /** Decides on the first answer that was set aside. */
  choose(choice: 'restore' | 'discard'): void {
    const first = this.setAside.shift();
    if (first && choice === 'restore') {
      this.answer = withParts(this.answer, first.answer, first.parts);
    }
  }

  #mergeWith(theirs: Answer, edit: Edit): void {
    const { answer, disputed } = merge(theirs, edit);
    if (disputed.length > 0) this.setAside.push({ answer: edit.answer, parts: disputed });
    this.answer = answer;
  }
}
