import { setTimeout as sleep } from 'node:timers/promises';
import { Router } from 'express';
import { SetupError } from '#platform/errors.ts';
import { packagePath } from '#platform/files/package-path.ts';
import { isError } from '#quiz/format/problem.ts';
import { FIRST_ADMIN } from '#tenancy/access/authority.ts';
import { getCourse } from '#tenancy/accounts/courses.ts';
import {
  createInstitute,
  findInstituteByKey,
  type Institute,
  updateInstitute,
} from '#tenancy/institutes/institutes.ts';
import { currentSecret } from '#tenancy/institutes/secrets.ts';
import { type Exam, type ExamChanges, getExam, listExams } from '#records/exams/exam.ts';
import { latestVersion } from '#records/exams/versions.ts';
import { createExam } from '#operations/publishing/upload.ts';
import { instituteSite } from '../../examples/institute-site/site.tsx';
import type { Links } from '../api/links.ts';
import type { Core } from '../core/core.ts';
import { answerFlawedQuiz, followTheKey } from './demo-answers.ts';
import { addSampleAttempts } from './demo-samples.ts';
import { readQuizFolder } from './quiz-folder.ts';
import { DEMO_PATH } from './welcome.ts';

const DEMO_KEY = 'pk_demo';

/** Sets up the demo's institute and exam, unless an earlier start has, and answers with its site. */
export async function openDemo(core: Core, links: Links): Promise<Router> {
  const institute = await demoInstitute(core, new URL(links.base).origin);
  const exam = await demoExam(core, institute);
  const site = instituteSite({
    siteUrl: links.base + DEMO_PATH,
    examUrl: links.exam(exam.id),
    roomUrl: links.consolePage(`/exams/${exam.id}/room`),
    strict: {
      examId: exam.id,
      isOn: async () => (await findInstituteByKey(core.db, DEMO_KEY))?.signature === 'strict',
    },
    gradeline: {
      url: links.base,
      key: institute.key,
      secret: await currentSecret(core, institute.id),
    },
  });
  return Router()
    .use(DEMO_PATH, site)
    .get('/', (_request, response) => response.redirect(links.path(`${DEMO_PATH}/`)));
}

async function demoInstitute(core: Core, origin: string): Promise<Institute> {
  const settings = { name: 'Demo Institute', callbackOrigins: [origin] };
  const known = await findInstituteByKey(core.db, DEMO_KEY);
  if (!known)
    return (await createInstitute(core, FIRST_ADMIN, { ...settings, key: DEMO_KEY })).institute;
  if (known.callbackOrigins.includes(origin)) return known;
  return updateInstitute(core, FIRST_ADMIN, known, settings);
}

/** The exam that visitors take. The first start also makes one that they can correct. */
async function demoExam(core: Core, institute: Institute): Promise<Exam> {
  const { items } = await listExams(
    core.db,
    { reach: { kind: 'institute', instituteId: institute.id } },
    { page: 1, perPage: 1 },
  );
  const course = await getCourse(core.db, institute.courseId);
  const upload = async (folder: string, settings: ExamChanges): Promise<Exam> =>
    createExam(core, FIRST_ADMIN, course, {
      files: await readQuizFolder(packagePath('examples', folder)),
      settings,
    });

  const tour = items[0] ?? (await upload('demo-quiz', { timeLimit: 20, enableRanks: true }));
  const flawed = items[0] ? undefined : await upload('flawed-quiz', { enableRanks: true });
  const exam = await published(core, tour);
  await addSampleAttempts(core, exam, { count: 30, habit: followTheKey });
  if (flawed)
    await addSampleAttempts(core, await published(core, flawed), {
      count: 90,
      habit: answerFlawedQuiz,
    });
  return exam;
}

async function published(core: Core, uploaded: Exam): Promise<Exam> {
  let exam = uploaded;
  while (exam.publishedVersionId === null && exam.latestState === 'checking') {
    await sleep(100);
    exam = await getExam(core.db, exam.id);
  }
  if (exam.publishedVersionId !== null) return exam;
  const problem = (await latestVersion(core.db, exam)).problems.find(isError);
  throw new SetupError(`The demo's quiz was rejected. ${problem?.message ?? ''}`);
}
