import { isSameAnswer } from '#records/attempts/merge.ts';
import { widgetOf } from '../questions/index.browser.ts';
import type { Widget } from '../questions/widget.browser.ts';
import type { Answer } from './attempt-client.ts';
import { ConflictNotice } from './conflict-notice.ts';
import { all, onClick } from './dom.ts';
import type { Draft } from './draft.ts';
import { markInNavigator } from './navigator.ts';

interface Listener {
  onChange: (id: string, answer: Answer) => void;
  onChoice: (id: string, choice: 'restore' | 'discard') => void;
}

/** The questions on the page. */
export class QuestionCards {
  readonly #cards = new Map<
    string,
    { element: HTMLElement; widget: Widget; notice: ConflictNotice }
  >();

  constructor(root: HTMLElement, { onChange, onChoice }: Listener) {
    for (const element of all(root, '[data-question]')) {
      const id = element.dataset.question ?? '';
      const widget = widgetOf(element);
      const notice = new ConflictNotice(element, widget, (choice) => onChoice(id, choice));
      this.#cards.set(id, { element, widget, notice });

      const changed = (): void => {
        this.#mark(id);
        onChange(id, widget.read());
      };
      element.addEventListener('input', changed);
      onClick(element, '[data-clear]', () => {
        widget.write(null);
        changed();
      });
    }
  }

  get ids(): string[] {
    return [...this.#cards.keys()];
  }

  isAnswered(id: string): boolean {
    return (this.#cards.get(id)?.widget.read() ?? null) !== null;
  }

  hasConflict(id: string): boolean {
    return this.#cards.get(id)?.notice.isShown ?? false;
  }

  show(id: string, { answer, setAside }: Draft): void {
    const card = this.#cards.get(id);
    if (!card) return;
    card.notice.show(setAside[0]);
    // Writing moves the caret, so an answer that is already shown is left alone.
    if (!isSameAnswer(card.widget.read(), answer)) card.widget.write(answer);
    this.#mark(id);
  }

  #mark(id: string): void {
    this.#cards.get(id)?.element.classList.toggle('answered', this.isAnswered(id));
    markInNavigator(id, 'answered', this.isAnswered(id));
  }
}
