import type { Answer } from './attempt-client.ts';
import { all, onClick } from './dom.ts';
import { markInNavigator } from './navigator.ts';
import { type Widget, widgetOf } from './widgets.ts';

/** The questions on the page. */
export class QuestionCards {
  readonly #cards = new Map<string, { element: HTMLElement; widget: Widget }>();

  constructor(root: HTMLElement, onChange: (id: string, answer: Answer) => void) {
    for (const element of all(root, '[data-question]')) {
      const id = element.dataset.question ?? '';
      const widget = widgetOf(element);
      this.#cards.set(id, { element, widget });

      element.addEventListener('input', () => {
        this.#mark(id);
        onChange(id, widget.read());
      });
      onClick(element, '[data-clear]', () => {
        this.show(id, null);
        onChange(id, null);
      });
    }
  }

  get ids(): string[] {
    return [...this.#cards.keys()];
  }

  isAnswered(id: string): boolean {
    return (this.#cards.get(id)?.widget.read() ?? null) !== null;
  }

  show(id: string, answer: Answer): void {
    const widget = this.#cards.get(id)?.widget;
    // Writing moves the caret, so an answer that is already shown is left alone.
    if (JSON.stringify(widget?.read()) !== JSON.stringify(answer)) widget?.write(answer);
    this.#mark(id);
  }

  #mark(id: string): void {
    this.#cards.get(id)?.element.classList.toggle('answered', this.isAnswered(id));
    markInNavigator(id, 'answered', this.isAnswered(id));
  }
}
