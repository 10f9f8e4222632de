import { z } from 'zod';
import { found, invalid } from '#platform/errors.ts';
import { type Group, insertSlot, type Slot } from '#quiz/editing/layout.ts';
import { QUIZ_LIMITS } from '#quiz/format/limits.ts';
import { findQuestion } from '#quiz/quizzes/quiz.ts';
import { findExam, placeOfExam } from '#records/exams/exam.ts';
import { authorQuiz } from '#operations/publishing/author.ts';
import { findManuscript, type Manuscript, newGroupId } from '#operations/publishing/manuscript.ts';
import { planRemoval } from '#operations/publishing/question-plans.ts';
import { holding, type Locator } from '../../access/rules.ts';
import {
  choiceField,
  idField,
  integerField,
  lineField,
  listField,
  unlessEmpty,
} from '../../http/input.ts';
import { jsonReply } from '../../http/replies.ts';
import { route } from '../../http/route.ts';
import { manyOf } from '../lists.ts';
import { groupJson, GroupJson } from './authored-json.ts';
import { type AtQuiz, QUIZ_PATH, theQuiz } from './locators.ts';
import { EMPTY, NO_CONTENT } from './no-content.ts';
import { scoreField } from './question-input.ts';

/** canvasapi's group objects send the quiz's id in the place of the course's. */
const theQuizOfGroup: Locator<AtQuiz> = async (call, actor) => {
  if (call.param('course') !== call.param('exam')) return theQuiz(call, actor);
  const exam = await findExam(call.core.db, call.id('exam'));
  const shown = found('quiz', exam?.deleted ? undefined : exam);
  const place = await placeOfExam(call.core.db, shown.id, shown.courseId);
  return { exam: shown, course: place, place };
};

const rule = holding('manage_assignments', theQuizOfGroup);
const path = `${QUIZ_PATH}/groups`;
/** A group takes its id from those of the questions. */
const groupPath = `${path}/:question`;

const Fields = z.object({
  name: unlessEmpty(lineField(255)),
  pick_count: unlessEmpty(integerField(1, QUIZ_LIMITS.questions)),
  question_points: unlessEmpty(scoreField),
  assessment_question_bank_id: unlessEmpty(
    z.never({ error: 'must be left out: there are no banks. Add the questions to the group' }),
  ),
});

const Groups = z.object({
  quiz_groups: manyOf(Fields).refine(({ length }) => length === 1, {
    error: 'must hold one group',
  }),
});

const Order = z.object({
  order: listField(
    z.object({ id: idField, type: unlessEmpty(choiceField(['question', 'group'])) }),
    'questions and groups',
    QUIZ_LIMITS.bank,
  ),
});

function changed(group: Group, [given]: z.infer<typeof Groups>['quiz_groups']): Group {
  return {
    id: group.id,
    name: given?.name ?? group.name,
    pick: given?.pick_count ?? group.pick,
    score: given?.question_points ?? group.score,
  };
}

function slotOf(manuscript: Manuscript, id: number): [Slot, Group] {
  const slot = found(
    'group',
    manuscript.slots.find(({ group }) => group?.id === id),
  );
  return [slot, found('group', slot.group)];
}

/** The named ones come first, and the others follow as they were. */
function reordered<Item>(
  items: Item[],
  ids: number[],
  find: (id: number) => Item | undefined,
): Item[] {
  const named = ids.map((id) => {
    const item = find(id);
    if (item !== undefined && items.includes(item)) return item;
    throw invalid('bad_field', `"order" names ${id}, which is not among those that it orders.`);
  });
  return [...new Set([...named, ...items])];
}

const GroupsJson = z.object({ quiz_groups: z.array(GroupJson) });

export const groupRoutes = [
  route(
    { method: 'get', path, rule, replies: { 200: GroupsJson } },
    async (call, { grant: { exam } }) => {
      const manuscript = await findManuscript(call.core.db, exam);
      const groups = manuscript?.slots.flatMap(({ group }) =>
        group ? groupJson(exam, manuscript, group) : [],
      );
      return jsonReply(200, { quiz_groups: groups ?? [] });
    },
  ),

  route(
    { method: 'get', path: groupPath, rule, replies: { 200: GroupJson } },
    async (call, { grant: { exam } }) => {
      const manuscript = found('group', await findManuscript(call.core.db, exam));
      return jsonReply(
        200,
        groupJson(exam, manuscript, slotOf(manuscript, call.id('question'))[1]),
      );
    },
  ),

  route(
    { method: 'post', path, rule, body: Groups, replies: { 201: GroupsJson } },
    async (call, { grant, body }) => {
      const usual = { id: await newGroupId(call.core.db), name: 'Group', pick: 1, score: 1 };
      const group = changed(usual, body.quiz_groups);
      const saved = await authorQuiz(call.core, grant.actor, grant.exam, ({ slots }) => {
        insertSlot(slots, { files: [], group });
        return { slots };
      });
      return jsonReply(201, { quiz_groups: [groupJson(grant.exam, saved, group)] });
    },
  ),

  route(
    { method: 'put', path: groupPath, rule, body: Groups, replies: { 200: GroupsJson } },
    async (call, { grant, body }) => {
      const id = call.id('question');
      const saved = await authorQuiz(call.core, grant.actor, grant.exam, (manuscript) => {
        const [slot, group] = slotOf(manuscript, id);
        slot.group = changed(group, body.quiz_groups);
        return { slots: manuscript.slots };
      });
      return jsonReply(200, { quiz_groups: [groupJson(grant.exam, saved, slotOf(saved, id)[1])] });
    },
  ),

  route(
    { method: 'delete', path: groupPath, rule, replies: { 204: EMPTY } },
    async (call, { grant }) => {
      await authorQuiz(call.core, grant.actor, grant.exam, (manuscript) => {
        const [slot] = slotOf(manuscript, call.id('question'));
        const slots = manuscript.slots.filter((other) => other !== slot);
        return planRemoval({ ...manuscript, slots }, slot.files);
      });
      return NO_CONTENT;
    },
  ),

  route(
    { method: 'post', path: `${groupPath}/reorder`, rule, body: Order, replies: { 204: EMPTY } },
    async (call, { grant, body }) => {
      await authorQuiz(call.core, grant.actor, grant.exam, (manuscript) => {
        const [slot] = slotOf(manuscript, call.id('question'));
        const ids = body.order.map(({ id }) => id);
        slot.files = reordered(slot.files, ids, (id) => findQuestion(manuscript.quiz, id)?.file);
        return { slots: manuscript.slots };
      });
      return NO_CONTENT;
    },
  ),

  route(
    { method: 'post', path: `${QUIZ_PATH}/reorder`, rule, body: Order, replies: { 204: EMPTY } },
    async (call, { grant, body }) => {
      await authorQuiz(call.core, grant.actor, grant.exam, ({ slots, quiz }) => {
        const slotWith = (id: number): Slot | undefined =>
          slots.find(({ group, files }) =>
            group ? group.id === id : files[0] === findQuestion(quiz, id)?.file,
          );
        const ordered = reordered(
          slots,
          body.order.map(({ id }) => id),
          slotWith,
        );
        if (ordered.some(({ section }, place) => section !== slots[place]?.section))
          throw invalid('bad_field', '"order" would move a question out of its section.');
        return { slots: ordered };
      });
      return NO_CONTENT;
    },
  ),
];
