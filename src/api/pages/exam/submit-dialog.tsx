import type { VNode } from 'preact';
import type { QuestionList } from './navigator.tsx';

export function SubmitDialog({ questions, words }: QuestionList): VNode {
  const list = (
    <ul>
      {questions.map(({ id, title }, index) => (
        <li data-for={id}>
          <a href={`#question-${id}`}>
            {words.question(index + 1)}
            {title && `: ${title}`}
          </a>
        </li>
      ))}
    </ul>
  );
  return (
    <dialog class="sheet" aria-labelledby="submit-title">
      <h2 id="submit-title">{words.submitTitle}</h2>
      <p>{words.submitWarning}</p>
      <div class="notice" data-unanswered>
        <p>{words.unanswered}</p>
        {list}
      </div>
      <div class="notice" role="alert" data-conflicts>
        <p>{words.conflict.beforeSubmitting}</p>
        {list}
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
