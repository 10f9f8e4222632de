import { all, onClick, one } from './dom.ts';
import type { QuestionCards } from './question-cards.ts';

/** Asks before submitting, and names the unanswered questions. */
export class SubmitDialog {
  readonly #dialog: HTMLDialogElement;

  constructor(
    private readonly root: HTMLElement,
    cards: QuestionCards,
    onSubmit: () => void,
  ) {
    const dialog = one(root, 'dialog', HTMLDialogElement);
    this.#dialog = dialog;

    onClick(root, '[data-ask-to-submit]', () => {
      const entries = all(dialog, '[data-for]');
      for (const entry of entries) entry.hidden = cards.isAnswered(entry.dataset.for ?? '');
      one(dialog, '[data-unanswered]', HTMLElement).hidden = entries.every(({ hidden }) => hidden);
      dialog.showModal();
    });
    onClick(dialog, '[data-close], a', () => dialog.close());
    onClick(dialog, '[data-submit]', onSubmit);
  }

  /** From here on nothing can be changed. */
  showSubmitting(): void {
    one(this.root, 'main', HTMLElement).inert = true;
    for (const part of all(this.#dialog, ':scope > *')) {
      part.hidden = !part.matches('[data-submitting]');
    }
    this.#dialog.addEventListener('cancel', (event) => event.preventDefault());
    if (!this.#dialog.open) this.#dialog.showModal();
  }
}
