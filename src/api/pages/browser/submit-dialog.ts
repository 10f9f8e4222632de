import { all, onClick, one } from './dom.ts';
import type { QuestionCards } from './question-cards.ts';

interface Listener {
  onAsk: () => void;
  onSubmit: () => void;
}

/** Asks before submitting, and names the questions that are unanswered or have two answers. */
export class SubmitDialog {
  readonly #dialog: HTMLDialogElement;

  constructor(
    private readonly root: HTMLElement,
    private readonly cards: QuestionCards,
    { onAsk, onSubmit }: Listener,
  ) {
    const dialog = one(root, 'dialog', HTMLDialogElement);
    this.#dialog = dialog;

    onClick(root, '[data-ask-to-submit]', onAsk);
    onClick(dialog, '[data-close], a', () => dialog.close());
    onClick(dialog, '[data-submit]', onSubmit);
    dialog.addEventListener('cancel', (event) => {
      if (this.#isSubmitting) event.preventDefault();
    });
  }

  ask(): void {
    this.#open({ isSubmitting: false });
    this.update();
    one(this.#dialog, '[data-close]', HTMLElement).focus();
  }

  /** Follows answers that arrive while it is open. */
  update(): void {
    if (!this.#dialog.open || this.#isSubmitting) return;
    this.#list('[data-unanswered]', (id) => !this.cards.isAnswered(id));
    this.#list('[data-conflicts]', (id) => this.cards.hasConflict(id));
  }

  /** While this shows, nothing can be changed. */
  showSubmitting(): void {
    this.#open({ isSubmitting: true });
  }

  get #isSubmitting(): boolean {
    return one(this.root, 'main', HTMLElement).inert;
  }

  #open({ isSubmitting }: { isSubmitting: boolean }): void {
    one(this.root, 'main', HTMLElement).inert = isSubmitting;
    for (const part of all(this.#dialog, ':scope > *')) {
      part.hidden = part.matches('[data-submitting]') !== isSubmitting;
    }
    if (!this.#dialog.open) this.#dialog.showModal();
  }

  #list(selector: string, isListed: (id: string) => boolean): void {
    const list = one(this.#dialog, selector, HTMLElement);
    const entries = all(list, '[data-for]');
    for (const entry of entries) entry.hidden = !isListed(entry.dataset.for ?? '');
    list.hidden = entries.every(({ hidden }) => hidden);
  }
}
