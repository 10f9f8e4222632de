import { all, onClick, onClickWithin, one } from './dom.ts';
import type { Progress } from './progress.ts';
import type { Sight } from './sight.ts';

/** The ways from one question to another. */
export function wireNavigator(root: HTMLElement, progress: Progress, sight: Sight): void {
  const bar = one(root, '.exam-bar', HTMLElement);
  // The bar grows with a warning, and must not cover the question that is gone to.
  new ResizeObserver(() => {
    document.documentElement.style.scrollPaddingTop = `${bar.offsetHeight + 12}px`;
  }).observe(bar);

  const fold = root.querySelector<HTMLDetailsElement>('#navigator');
  if (!fold) return;
  const handle = one(fold, 'summary', HTMLElement);

  onClickWithin(root, 'a[href^="#question-"]', (link, event) => {
    event.preventDefault();
    goTo(link.getAttribute('href') ?? '');
  });
  onClick(bar, '[data-next]', ({ dataset }) => {
    const here = Number(progress.entries.get(sight.inFront() ?? '')?.number ?? 0);
    const marked = progress.withMark(dataset.next === 'flagged' ? 'flagged' : 'unanswered');
    const next = marked.find(({ number }) => Number(number) > here) ?? marked[0];
    if (next) goTo(`#question-${next.id}`);
  });

  /** Opens at the question in front, and answers with its link. */
  function unfold(list: HTMLDetailsElement): HTMLElement | undefined {
    const here = progress.entries.get(sight.inFront() ?? '')?.link;
    for (const link of all(list, '[aria-current]')) link.removeAttribute('aria-current');
    here?.setAttribute('aria-current', 'true');
    for (const section of list.querySelectorAll('details'))
      section.open = section.contains(here ?? null);
    list.open = true;
    const panel = one(list, '.panel', HTMLElement);
    panel.scrollTop = (here?.offsetTop ?? 0) - panel.clientHeight / 2;
    return here;
  }

  handle.addEventListener('click', (event) => {
    if (fold.open) return;
    event.preventDefault();
    unfold(fold);
  });
  onClickWithin(root, 'a[href="#navigator"]', (_link, event) => {
    event.preventDefault();
    (unfold(fold) ?? handle).focus({ preventScroll: true });
  });
  fold.addEventListener('keydown', ({ key }) => {
    if (key !== 'Escape') return;
    fold.open = false;
    handle.focus({ preventScroll: true });
  });
  for (const type of ['pointerdown', 'focusin']) {
    document.addEventListener(type, ({ target }) => {
      if (target instanceof Node && !fold.contains(target)) fold.open = false;
    });
  }
}

function goTo(anchor: string): void {
  const card = document.getElementById(anchor.slice(1));
  // A reload comes back to it, and the Back button does not walk through every question.
  history.replaceState(null, '', anchor);
  card?.focus({ preventScroll: true });
  card?.scrollIntoView();
  // Its neighbours get their true heights only once they are near the window.
  requestAnimationFrame(() => requestAnimationFrame(() => card?.scrollIntoView()));
}
