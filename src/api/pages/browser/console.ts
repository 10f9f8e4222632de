import { announceLeftover, wireApiForm } from './api-form.ts';
import { enhance } from './enhance.ts';
import { prepareFields } from './form-values.ts';
import { keepLive } from './live.ts';
import { wireMarking } from './marking.ts';

function prepare(root: ParentNode): void {
  enhance(root);
  for (const form of root.querySelectorAll<HTMLFormElement>('form[data-api]')) wireApiForm(form);
}

keepLive(prepare);
prepareFields();
prepare(document);
announceLeftover();
wireMarking();

document.addEventListener('click', ({ target }) => {
  if (!(target instanceof HTMLElement) || !target.matches('[data-copy]')) return;
  const field = target.parentElement?.querySelector('input');
  field?.select();
  // Browsers give a page the clipboard only over HTTPS. Elsewhere the text is left selected.
  if (isSecureContext)
    void navigator.clipboard
      .writeText(field?.value ?? '')
      .then(() => (target.textContent = 'Copied'));
});

document.addEventListener('keydown', ({ key, ctrlKey, metaKey, target }) => {
  if (key === 'Enter' && (ctrlKey || metaKey) && target instanceof HTMLTextAreaElement)
    target.form?.requestSubmit();
});
