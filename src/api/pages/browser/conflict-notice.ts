import { withParts } from '#records/attempts/merge.ts';
import type { Widget } from '../questions/widget.browser.ts';
import { all, onClick, one } from './dom.ts';
import type { SetAside } from './draft.ts';

/** Shows, below a question, the answer that gave way to one from another device. */
export class ConflictNotice {
  readonly #notice: HTMLElement;
  #shown: SetAside | undefined;

  constructor(
    private readonly card: HTMLElement,
    private readonly widget: Widget,
    onChoice: (choice: 'restore' | 'discard') => void,
  ) {
    this.#notice = one(card, '[data-conflict]', HTMLElement);
    onClick(this.#notice, '[data-restore]', () => onChoice('restore'));
    onClick(this.#notice, '[data-discard]', () => onChoice('discard'));
  }

  show(setAside: SetAside | undefined): void {
    if (setAside === this.#shown) return;
    this.#shown = setAside;
    const hadFocus = this.card.contains(document.activeElement);
    this.#notice.hidden = !setAside;
    if (setAside) this.#describe(setAside);
    // The student may be typing, and those keys must not land in the other device's text.
    if (hadFocus) (setAside ? this.#notice : this.card).focus();
  }

  #describe({ answer, parts }: SetAside): void {
    const lines = this.widget.describe(withParts(null, answer, parts)).map((content) => {
      const line = document.createElement('div');
      line.append(...content);
      for (const copy of all(line, '[id]')) copy.removeAttribute('id');
      return line;
    });
    const place = one(this.#notice, '[data-set-aside]', HTMLElement);
    place.replaceChildren(...(lines.length > 0 ? lines : [place.dataset.setAside ?? '']));
  }
}
