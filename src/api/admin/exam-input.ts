import { z } from 'zod';
import { invalid } from '#platform/errors.ts';
import { parseRanges } from '#platform/network/address-ranges.ts';
import { Turn } from '#platform/timing/turns.ts';
import { FileCollector, type QuizFiles } from '#quiz/files/collect.ts';
import { isQuizFile } from '#quiz/files/folders.ts';
import { unzipQuiz } from '#quiz/files/zip.ts';
import { quote } from '#quiz/format/problem.ts';
import { isZip } from '#quiz/import/archive.ts';
import { adviceOn, looksImportable, openFile } from '#quiz/import/formats.ts';
import {
  type ExamChanges,
  LtiAccess,
  ReviewPolicy,
  ScoresPolicy,
  ScoringPolicy,
} from '#records/exams/exam.ts';
import { ImportWishes } from '#operations/publishing/convert.ts';
import type { Upload } from '#operations/publishing/upload.ts';
import {
  booleanField,
  choiceField,
  clearable,
  encodingField,
  fileField,
  idField,
  integerField,
  lineField,
  listField,
  momentField,
  numberField,
  unlessEmpty,
} from '../http/input.ts';

const MINUTES_IN_A_YEAR = 525_600;

/** A list, or the keys as a teacher pastes them. */
const BrowserExamKeys = z.preprocess(
  (input) => (typeof input === 'string' ? input.split(/[\s,;]+/).filter(Boolean) : (input ?? [])),
  listField(
    z
      .string()
      .regex(/^[\da-f]{64}$/i, 'must be 64 hexadecimal digits')
      .toLowerCase(),
    'keys',
    50,
  ),
);

/** Strict, because a misspelt `time_limit` must not quietly make an exam untimed. */
export const Settings = z
  .strictObject({
    title: clearable(lineField(255)),
    time_limit: clearable(numberField(0.001, MINUTES_IN_A_YEAR)),
    unlock_at: clearable(momentField),
    lock_at: clearable(momentField),
    allowed_attempts: integerField(-1, 1000).refine((attempts) => attempts !== 0, {
      error: 'must be at least 1, or -1 for no limit',
    }),
    scoring_policy: choiceField(ScoringPolicy.options),
    access_code: clearable(lineField(255).trim()),
    ip_filter: clearable(
      lineField(4000).refine((list) => (parseRanges(list)?.length ?? 0) > 0, {
        error: 'must list addresses or ranges, such as 192.0.2.7,198.51.100.0/24',
      }),
    ),
    enable_ranks: booleanField,
    pass_percentage: clearable(numberField(0, 100)),
    review: choiceField(ReviewPolicy.options),
    scores: choiceField(ScoresPolicy.options),
    require_seb: booleanField,
    seb_browser_exam_keys: BrowserExamKeys,
    lti_access: choiceField(LtiAccess.options),
    published: booleanField,
    deleted: booleanField,
    due_at: clearable(momentField),
    show_correct_answers_at: clearable(momentField),
    hide_correct_answers_at: clearable(momentField),
  })
  .partial();

export function changesOf(settings: z.infer<typeof Settings>): ExamChanges {
  return {
    title: settings.title,
    timeLimit: settings.time_limit,
    unlockAt: settings.unlock_at,
    lockAt: settings.lock_at,
    allowedAttempts: settings.allowed_attempts,
    scoringPolicy: settings.scoring_policy,
    accessCode: settings.access_code,
    ipFilter: settings.ip_filter,
    enableRanks: settings.enable_ranks,
    passPercentage: settings.pass_percentage,
    review: settings.review,
    scores: settings.scores,
    requireSeb: settings.require_seb,
    sebBrowserExamKeys: settings.seb_browser_exam_keys,
    ltiAccess: settings.lti_access,
    published: settings.published,
    deleted: settings.deleted,
    dueAt: settings.due_at,
    showAnswersAt: settings.show_correct_answers_at,
    hideAnswersAt: settings.hide_correct_answers_at,
  };
}

const NOT_CONTENT = 'must be text, or {"base64": …}';

export const Content = z.union(
  [z.string(), z.object({ base64: z.string().meta({ contentEncoding: 'base64' }) })],
  { error: NOT_CONTENT },
);

export const QuizUpload = Settings.extend({
  institute_id: idField.optional(),
  course_id: idField.optional(),
  files: z.record(z.string(), Content, { error: 'must map paths to contents' }).optional(),
  quiz: fileField.optional(),
  /** That of `quiz`, which becomes the title of a bank that has none. */
  file_name: unlessEmpty(lineField(200)),
  choose: unlessEmpty(
    z.preprocess((input) => (typeof input === 'number' ? String(input) : input), lineField(255)),
  ),
  encoding: unlessEmpty(encodingField),
  hold: choiceField(ImportWishes.shape.hold.unwrap().options).optional(),
});

export async function uploadOf(body: z.infer<typeof QuizUpload>): Promise<Upload> {
  const { choose, encoding, hold } = body;
  const files = await filesOf(body);
  if ((choose ?? encoding) !== undefined && [...files.keys()].some(isQuizFile))
    throw invalid(
      'bad_field',
      '"choose" and "encoding" are only for a file to import, and this is a quiz already.',
    );
  return { files, settings: changesOf(body), wishes: { choose, encoding, hold } };
}

async function filesOf({ files, quiz, file_name }: z.infer<typeof QuizUpload>): Promise<QuizFiles> {
  if (quiz && !files) return unpack(quiz, file_name);
  if (quiz || !files) {
    const message = 'Send either "files" in JSON, or one file as "quiz" in a multipart form.';
    throw invalid('missing_field', message);
  }
  const collector = new FileCollector();
  const turn = new Turn();
  for (const [path, given] of Object.entries(files)) {
    if (turn.isOver) await turn.next();
    const content = bytesOf(path, given);
    await collector.add(path, content.length, () => content);
  }
  return collector.files;
}

export function bytesOf(path: string, given: z.infer<typeof Content>): Buffer {
  return typeof given === 'string' ? Buffer.from(given) : decodeBase64(path, given.base64);
}

/** Only a quiz's zip is unpacked here. Any other file is a worker's to read. */
async function unpack(bytes: Buffer, name = 'Imported questions'): Promise<QuizFiles> {
  if (isZip(bytes)) {
    const zip = await openFile(name, bytes).catch(() => undefined);
    if (!zip || zip.paths.some(isQuizFile)) return unzipQuiz(bytes);
  } else if (!(await looksImportable(bytes)))
    throw invalid('bad_zip', `The quiz is not a readable zip file. ${adviceOn(bytes)}`);
  return new Map([[name.replace(/^\.+|[/\\]/g, '_'), bytes]]);
}

/** Node skips what is not base64, which shows in the length. zod's check is several times slower. */
function decodeBase64(path: string, base64: string): Buffer {
  const content = Buffer.from(base64, 'base64');
  const isWhole = base64.length % 4 === 0 && content.length === Buffer.byteLength(base64, 'base64');
  if (isWhole && Buffer.byteLength(base64) === base64.length) return content;
  const field = quote(z.core.toDotPath(['files', path]));
  throw invalid('bad_field', `${field} ${NOT_CONTENT}.`);
}
