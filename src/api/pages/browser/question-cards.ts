import { isSameAnswer } from '#records/attempts/merge.ts';
import { widgetOf } from '../questions/index.browser.ts';
import type { Widget } from '../questions/widget.browser.ts';
import type { Answer } from './attempt-client.ts';
import { ConflictNotice } from './conflict-notice.ts';
import { onClick } from './dom.ts';
import type { Draft } from './draft.ts';
import type { Progress } from './progress.ts';

interface Listener {
  onChange: (id: string, answer: Answer) => void;
  onChoice: (id: string, choice: 'restore' | 'discard') => void;
}

interface Card {
  element: HTMLElement;
  widget: Widget;
  notice: ConflictNotice;
}

/** The questions on the page. One that has yet to arrive is shown its draft when it does. */
export class QuestionCards {
  readonly #cards = new Map<string, Card>();
  readonly #drafts = new Map<string, Draft>();

  constructor(
    private readonly progress: Progress,
    private readonly listener: Listener,
  ) {}

  add(id: string, element: HTMLElement): void {
    const { onChange, onChoice } = this.listener;
    const widget = widgetOf(element);
    const notice = new ConflictNotice(element, widget, (choice) => onChoice(id, choice));
    this.#cards.set(id, { element, widget, notice });

    const changed = (): void => {
      const answer = widget.read();
      this.#mark(id, answer);
      onChange(id, answer);
    };
    element.addEventListener('input', changed);
    onClick(element, '[data-clear]', () => {
      widget.write(null);
      changed();
    });
    const draft = this.#drafts.get(id);
    if (draft) this.show(id, draft);
    // Until now it was hidden, so that no answer is given that nothing would save.
    element.classList.add('live');
  }

  hasConflict(id: string): boolean {
    return (this.#drafts.get(id)?.setAside.length ?? 0) > 0;
  }

  show(id: string, draft: Draft): void {
    this.#drafts.set(id, draft);
    const card = this.#cards.get(id);
    card?.notice.show(draft.setAside[0]);
    // Writing moves the caret, so an answer that is already shown is left alone.
    if (card && !isSameAnswer(card.widget.read(), draft.answer)) card.widget.write(draft.answer);
    this.#mark(id, card ? card.widget.read() : draft.answer);
  }

  #mark(id: string, answer: Answer): void {
    this.#cards.get(id)?.element.classList.toggle('answered', answer !== null);
    this.progress.mark(id, 'answered', isAttempted(answer));
  }
}

/** Blanks that hold only spaces are graded as unanswered, so the page must not count them. */
function isAttempted(answer: Answer): boolean {
  if (answer === null) return false;
  if (typeof answer === 'string' || Array.isArray(answer)) return true;
  return Object.values<string>(answer).some((text) => text.trim() !== '');
}
