import { all, onClick, onClickWithin, one } from './dom.ts';
import type { Entry, Progress, Section } from './progress.ts';

const MOST_NAMED = 8;

/** A link to a question. */
interface Line {
  id: string;
  text: string;
}

interface Surroundings {
  hasConflict: (id: string) => boolean;
  onAsk: () => void;
  onSubmit: () => void;
}

/** Asks before submitting, and names the questions that are unanswered, will not count or have two answers. */
export class SubmitDialog {
  readonly #dialog: HTMLDialogElement;

  constructor(
    private readonly root: HTMLElement,
    private readonly progress: Progress,
    private readonly around: Surroundings,
  ) {
    const { onAsk, onSubmit } = around;
    const dialog = one(root, 'dialog', HTMLDialogElement);
    this.#dialog = dialog;

    onClickWithin(root, '[data-ask-to-submit]', onAsk);
    onClickWithin(dialog, '[data-close], a', () => dialog.close());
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
    const { sections, entries } = this.progress;
    const disputed = [...entries.values()].filter(({ id }) => this.around.hasConflict(id));
    this.#list('[data-unanswered]', unansweredIn(sections));
    this.#list('[data-not-counted]', sections.flatMap(({ surplus }) => surplus).map(lineOf));
    this.#list('[data-conflicts]', disputed.map(lineOf));
  }

  /** It would keep news from a screen reader. */
  makeWay(): void {
    if (!this.#isSubmitting) this.#dialog.close();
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

  #list(selector: string, lines: Line[]): void {
    const notice = one(this.#dialog, selector, HTMLElement);
    notice.hidden = lines.length === 0;
    const list = one(notice, 'ul', HTMLElement);
    // Drawing the same links again would take the focus from one of them.
    if (list.dataset.lines === JSON.stringify(lines)) return;
    list.dataset.lines = JSON.stringify(lines);
    list.replaceChildren(...lines.map(itemOf));
  }
}

function lineOf({ id, link }: Entry): Line {
  return { id, text: link.title };
}

/** Many are counted by section, and so are those among which the student may choose. */
function unansweredIn(sections: Section[]): Line[] {
  const isFew = sections.reduce((sum, { lacking }) => sum + lacking, 0) <= MOST_NAMED;
  return sections.flatMap(({ caption, open, lacking }) =>
    isFew && open.length === lacking
      ? open.map(lineOf)
      : open.slice(0, 1).map(({ id }) => ({ id, text: `${caption}: ${lacking}` })),
  );
}

function itemOf({ id, text }: Line): HTMLElement {
  const item = document.createElement('li');
  const link = { href: `#question-${id}`, textContent: text, dir: 'auto' };
  item.append(Object.assign(document.createElement('a'), link));
  return item;
}
