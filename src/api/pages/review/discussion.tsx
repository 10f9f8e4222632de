import type { ComponentChildren, VNode } from 'preact';
import { type Comment, LONGEST_COMMENT, type Thread } from '#operations/reviews/comments.ts';
import { Moment } from '../moment.tsx';
import type { Words } from '../words/index.ts';

export function CommentView({
  comment,
  words,
  children,
}: {
  comment: Comment;
  words: Words;
  children?: ComponentChildren;
}): VNode {
  return (
    <div class={comment.parentId === null ? 'comment' : 'comment reply'}>
      <p class="quiet">
        <strong>{comment.name}</strong>{' '}
        {comment.isFromStaff && <span class="tag good">{words.review.teacher}</span>}{' '}
        <Moment at={comment.createdAt} />
      </p>
      <p class="verbatim">{comment.text}</p>
      {children}
    </div>
  );
}

interface Props {
  questionId: number;
  threads: Thread[];
  /** Undefined for one who may only read. */
  postsTo: string | undefined;
  words: Words;
}

export function Discussion({ questionId, threads, postsTo, words }: Props): VNode {
  const comments = threads.flatMap((thread) => [thread, ...thread.replies]);
  return (
    <details class="discussion" open={comments.length > 0}>
      <summary>{words.review.comments(comments.length)}</summary>
      {comments.map((comment) => (
        <CommentView comment={comment} words={words} />
      ))}
      {postsTo && (
        <form method="post" action={postsTo} class="stack">
          <input type="hidden" name="question_id" value={questionId} />
          <label class="field quiet">
            {words.review.newComment}
            <textarea name="text" rows={2} maxlength={LONGEST_COMMENT} required />
          </label>
          <div>
            <button>{words.review.post}</button>
          </div>
        </form>
      )}
    </details>
  );
}
