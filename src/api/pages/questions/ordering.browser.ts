import { all, copyOf, onClick, one } from '../browser/dom.ts';
import type { Widget } from './widget.browser.ts';

/** The order first shown is no answer until the student moves an item or says to keep it. */
export function orderingWidget(question: HTMLElement): Widget {
  const list = one(question, '.ordering', HTMLOListElement);
  const items = (): HTMLElement[] => all(list, '[data-item]');
  const firstShown = items();
  let isAnswered = false;

  function changed(): void {
    isAnswered = true;
    list.dispatchEvent(new Event('input', { bubbles: true }));
  }

  /** Moves the neighbour instead of the item, which so keeps the focus and the pointer. */
  function step(item: HTMLElement, direction: 'up' | 'down'): void {
    const neighbour = direction === 'up' ? item.previousElementSibling : item.nextElementSibling;
    if (!neighbour) return;
    if (direction === 'up') item.after(neighbour);
    else item.before(neighbour);
    changed();
  }

  for (const item of firstShown) {
    onClick(item, '[data-move]', ({ dataset }) =>
      step(item, dataset.move === 'up' ? 'up' : 'down'),
    );
    makeDraggable(item, (direction) => step(item, direction));
  }
  onClick(question, '[data-keep-order]', changed);

  return {
    read: () => (isAnswered ? items().map((item) => item.dataset.item ?? '') : null),
    write(answer) {
      isAnswered = Array.isArray(answer);
      const place = (item: HTMLElement): number =>
        Array.isArray(answer) ? answer.indexOf(item.dataset.item ?? '') : 0;
      list.append(...[...firstShown].sort((a, b) => place(a) - place(b)));
    },
    describe: (answer) =>
      (Array.isArray(answer) ? answer : []).map((id, index) => {
        const item = firstShown.find(({ dataset }) => dataset.item === id);
        return [`${index + 1}. `, ...copyOf(item?.querySelector('.prose'))];
      }),
  };
}

function makeDraggable(item: HTMLElement, step: (direction: 'up' | 'down') => void): void {
  const middleOf = (element: Element | null): number => {
    const box = element?.getBoundingClientRect();
    return box ? box.top + box.height / 2 : NaN;
  };

  item.addEventListener('pointerdown', (event) => {
    const target = event.target instanceof Element ? event.target : item;
    // A finger drags by the grip only, so that it can still scroll the page.
    const mayDrag =
      event.pointerType === 'mouse' ? !target.closest('button, a') : target.matches('[data-grip]');
    if (!mayDrag || event.button !== 0) return;
    event.preventDefault();
    item.setPointerCapture(event.pointerId);
    item.classList.add('dragged');
  });
  item.addEventListener('pointermove', ({ pointerId, clientY }) => {
    if (!item.hasPointerCapture(pointerId)) return;
    while (clientY < middleOf(item.previousElementSibling)) step('up');
    while (clientY > middleOf(item.nextElementSibling)) step('down');
  });
  item.addEventListener('lostpointercapture', () => item.classList.remove('dragged'));
}
