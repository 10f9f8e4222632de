import { ZipFile } from 'yazl';
import { z } from 'zod';
import { conflict } from '#platform/errors.ts';
import { QUIZ_LIMITS } from '#quiz/format/limits.ts';
import { versionToTake } from '#records/exams/gates.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { getVersion, readFilesOfVersion } from '#records/exams/versions.ts';
import { reviseQuiz } from '#operations/publishing/revise.ts';
import { tryQuestions } from '#operations/publishing/trials.ts';
import { theExam } from '../access/locators.ts';
import { holding } from '../access/rules.ts';
import { MB } from '../http/body.ts';
import { idField, integerField, lineField, listField, unlessEmpty } from '../http/input.ts';
import { jsonReply, type OtherReply } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { sampleHtml, shownOf } from '../pages/sample.tsx';
import { AnswerJson, ViewJson } from '../student/question-json.ts';
import { Edit, revisionOf, writtenField } from './edit-input.ts';
import { ProblemJson, VersionJson, versionJson } from './exam-json.ts';

const rule = holding('manage_assignments', theExam);

export const seedField = integerField(1, 2 ** 31 - 1).default(1);

const source = z.string({ error: 'must be text' });

const Trial = z.strictObject({
  yaml: source,
  script: source.default(''),
  score: writtenField.default('1'),
  language: unlessEmpty(lineField(35)),
  seed: seedField,
  /** Of images that are not saved yet. */
  new_images: listField(lineField(QUIZ_LIMITS.pathLength), 'names', 100).default([]),
});

const Tried = z
  .object({
    problems: z.array(ProblemJson),
    question: ViewJson.nullable(),
    key: AnswerJson.nullable(),
    html: z.string().nullable(),
  })
  .meta({ id: 'Trial' });

const ZIP: OtherReply = { description: "The quiz's files", mediaTypes: ['application/zip'] };

export const editRoutes = [
  route(
    {
      method: 'get',
      path: '/exams/:exam/quiz.zip',
      rule,
      query: z.object({ version: idField.optional() }),
      replies: { 200: ZIP },
    },
    async ({ core }, { grant: { exam }, query }) => {
      const number = query.version ?? exam.publishedVersion;
      if (number === null)
        throw conflict('exam_not_published', 'No version is published. Name one with "version".');
      const zip = new ZipFile();
      for (const [path, content] of await readFilesOfVersion(core.db, exam.id, number))
        zip.addBuffer(content, path);
      zip.end();
      const headers = {
        'Content-Type': 'application/zip',
        'Content-Disposition': `attachment; filename="exam-${exam.id}-version-${number}.zip"`,
      };
      return { status: 200, headers, body: zip.outputStream };
    },
  ),

  route(
    { method: 'get', path: '/exams/:exam/versions/:version', rule, replies: { 200: VersionJson } },
    async (call, { grant }) =>
      jsonReply(
        200,
        versionJson(await getVersion(call.core.db, grant.exam.id, call.id('version'))),
      ),
  ),

  route(
    {
      method: 'post',
      path: '/exams/:exam/edits',
      rule,
      body: Edit,
      bodyLimit: 30 * MB,
      replies: { 202: VersionJson },
    },
    async ({ core }, { grant: { actor, exam, place }, body }) => {
      const previews = body.preview_regrade && actor.can('manage_grades', place);
      const revision = revisionOf({ ...body, preview_regrade: previews });
      return jsonReply(202, versionJson(await reviseQuiz(core, actor, exam, revision)));
    },
  ),

  route(
    {
      method: 'post',
      path: '/exams/:exam/trials',
      rule,
      body: Trial,
      bodyLimit: 3 * MB,
      replies: { 200: Tried },
    },
    async ({ core, links }, { grant: { exam }, body: { seed, new_images, ...draft } }) => {
      const versionId = versionToTake(exam);
      const { language, figures } = await getQuiz(core.db, {
        versionId,
        language: draft.language ?? null,
      });
      const images = [...new_images, ...figures.map(({ name }) => name)];
      const { problems, samples } = await tryQuestions(core, {
        seed,
        of: { ...draft, language, images },
      });

      const [sample] = samples;
      const setting = { links, versionId, language, figures, newImages: new_images };
      const shown = sample && shownOf(sample, setting);
      return jsonReply(200, {
        problems,
        question: typeof shown === 'object' ? shown.view : null,
        key: typeof shown === 'object' ? shown.key : null,
        html: shown === undefined ? null : sampleHtml(shown, language),
      });
    },
  ),
];
