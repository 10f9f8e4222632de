import type { VNode } from 'preact';
import type { Words } from '../words/index.ts';

/** The page's script fills its lists. */
export function SubmitDialog({ words }: { words: Words }): VNode {
  return (
    <dialog class="sheet" aria-labelledby="submit-title">
      <h2 id="submit-title">{words.submitTitle}</h2>
      <p>{words.submitWarning}</p>
      <div class="notice" data-unanswered>
        <p>{words.unanswered}</p>
        <ul />
      </div>
      <div class="notice" data-not-counted>
        <p>{words.surplusList}</p>
        <ul />
      </div>
      <div class="notice" role="alert" data-conflicts>
        <p>{words.conflict.beforeSubmitting}</p>
        <ul />
      </div>
      <p role="status" data-submitting hidden>
        {words.submitting}
      </p>
      <div class="actions">
        <button type="button" class="primary" data-submit>
          {words.submitNow}
        </button>
        <button type="button" data-close autofocus>
          {words.keepWorking}
        </button>
      </div>
    </dialog>
  );
}
