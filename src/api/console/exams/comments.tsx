import { listThreads, LONGEST_COMMENT } from '#operations/reviews/comments.ts';
import { theExam } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { ListQuery } from '../../admin/lists.ts';
import { route } from '../../http/route.ts';
import { CommentView } from '../../pages/review/discussion.tsx';
import { en } from '../../pages/words/en.ts';
import { ApiForm } from '../parts/api-form.tsx';
import { Hidden, TextArea } from '../parts/fields.tsx';
import { Pager, rowsOf } from '../parts/table.tsx';
import { EXAM_PATH, examTab } from './exam-layout.tsx';
import { questionNamer } from './question-names.ts';

export const commentsRoute = route(
  {
    method: 'get',
    path: `${EXAM_PATH}/comments`,
    rule: holding('moderate_forum', theExam),
    query: ListQuery,
  },
  async (call, { grant, query }) => {
    const { count, items } = await listThreads(call.core.db, grant.exam.id, rowsOf(query));
    const nameOf = await questionNamer(call.core, grant.exam);
    return examTab(
      call,
      { ...grant, tab: 'Comments' },
      <>
        {count === 0 && (
          <p class="sheet">No one has commented yet. Students do so in their review.</p>
        )}
        {items.map((thread) => (
          <article class="sheet panel">
            <h2>{nameOf(thread.file)}</h2>
            {[thread, ...thread.replies].map((comment) => (
              <CommentView comment={comment} words={en}>
                <ApiForm
                  calls={`PATCH /comments/${comment.id}`}
                  button={
                    comment.isHidden
                      ? 'Show again'
                      : comment === thread && thread.replies.length > 0
                        ? 'Hide, with its replies'
                        : 'Hide'
                  }
                  look="plain"
                  class="inline"
                >
                  <Hidden values={{ hidden: !comment.isHidden }} />
                  {comment.isHidden && <span class="tag bad">Hidden from students</span>}
                </ApiForm>
              </CommentView>
            ))}
            <ApiForm calls={`POST /comments/${thread.id}/replies`} button="Send reply">
              <TextArea label="Reply" name="text" rows={2} maxlength={LONGEST_COMMENT} required />
            </ApiForm>
          </article>
        ))}
        <Pager count={count} page={query.page} />
      </>,
    );
  },
);
