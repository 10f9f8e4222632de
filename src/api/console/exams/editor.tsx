import { z } from 'zod';
import { found } from '#platform/errors.ts';
import { readYamlData } from '#quiz/editing/change-yaml.ts';
import { readEntry } from '#quiz/editing/entries.ts';
import { locateQuestion, textAt } from '#quiz/editing/locate.ts';
import type { QuizFiles } from '#quiz/files/collect.ts';
import { findQuizFolders, type QuizFolder } from '#quiz/files/folders.ts';
import { readDefinition } from '#quiz/files/load-question.ts';
import type { Quiz } from '#quiz/quizzes/quiz.ts';
import { asks } from '#quiz/types/index.ts';
import { versionToTake } from '#records/exams/gates.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { readVersionFiles } from '#records/exams/versions.ts';
import { theExam } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { lineField, unlessEmpty } from '../../http/input.ts';
import { route } from '../../http/route.ts';
import { ADMIN_PREFIX } from '../../links.ts';
import { assetUrl } from '../../pages/assets.ts';
import type { Edition, EditorSetup, FormField } from '../../pages/editor-setup.ts';
import { QUESTION_FORMS } from '../../pages/questions/index.ts';
import { EXAM_PATH, examTab } from './exam-layout.tsx';

/** A question's `file`, the `type` of a new one, or neither for `quiz.yml`. */
const Query = z.object({
  file: unlessEmpty(lineField(255)),
  type: unlessEmpty(lineField(40)),
  lang: unlessEmpty(lineField(35)),
});

const OUTLINE_FIELDS: FormField[] = [
  {
    kind: 'line',
    key: 'title',
    label: 'Title',
    hint: 'A title in the exam’s settings stands in for it.',
  },
  {
    kind: 'text',
    key: 'statement',
    label: 'Statement',
    hint: 'Students read it before they begin.',
  },
  {
    kind: 'line',
    key: 'penalty',
    label: 'Penalty for a wrong answer',
    hint: 'Points such as 1, or a share such as 25%.',
  },
  { kind: 'flag', key: 'shuffle', label: 'Shuffle the questions' },
  { kind: 'flag', key: 'hide_titles', label: 'Hide the questions’ titles from students' },
];

const NO_TEXTS = { yaml: '', script: '', title: '', subject: '', yamlPath: '', scriptPath: '' };

type Subject = Pick<EditorSetup, 'editions' | 'question'>;

export const editorRoute = route(
  {
    method: 'get',
    path: `${EXAM_PATH}/questions/edit`,
    rule: holding('manage_assignments', theExam),
    query: Query,
  },
  async (call, { grant, query: { file, type, lang } }) => {
    const { core, links } = call;
    const { exam } = grant;
    const versionId = versionToTake(exam);
    const quiz = await getQuiz(core.db, { versionId, language: lang ?? null });
    const files = await readVersionFiles(core.db, versionId);
    const folders = findQuizFolders(files).sort(
      (a, b) => Number(b.language === quiz.language) - Number(a.language === quiz.language),
    );

    const source = { quiz, files, folders };
    const setup: EditorSetup = {
      api: links.path(`${ADMIN_PREFIX}/exams/${exam.id}`),
      pages: links.path(`/admin/exams/${exam.id}`),
      version: exam.publishedVersion ?? 0,
      forms: {
        '': OUTLINE_FIELDS,
        ...Object.fromEntries(
          [...QUESTION_FORMS].map(([name, { fields }]) => [name.toLowerCase(), fields]),
        ),
      },
      ...(file ? storedQuestion(source, file) : type ? newQuestion(source, type) : outline(source)),
    };
    return examTab(
      call,
      { ...grant, tab: 'Questions' },
      <>
        <div class="editor" data-editor={JSON.stringify(setup)} />
        <script type="module" src={assetUrl(links, 'editor.js')} />
      </>,
    );
  },
);

interface Source {
  quiz: Quiz;
  files: QuizFiles;
  /** That of the quiz's language comes first. */
  folders: QuizFolder[];
}

function editionIn({ language, prefix }: QuizFolder, texts: Partial<Edition>): Edition {
  return { ...NO_TEXTS, language, folder: prefix, ...texts };
}

function outline({ files, folders }: Source): Subject {
  return {
    editions: folders.map((folder) =>
      editionIn(folder, { yamlPath: folder.rootFile, yaml: textAt(files, folder.rootFile) }),
    ),
  };
}

function storedQuestion(source: Source, file: string): Subject {
  const { quiz, files, folders } = source;
  const { pool } = found(
    'question',
    quiz.questions.find((question) => question.file === file),
  );
  const located = locateQuestion(files, file);
  const entries = folders.map(({ rootFile }) => readEntry(textAt(files, rootFile), file));
  const written = (place: number, key: string): string => {
    const value = entries[place]?.[key];
    return typeof value === 'string' ? value : '';
  };
  const editions = folders.flatMap((folder, place) => {
    const paths = located.find(({ language }) => language === folder.language);
    if (!paths) return [];
    return editionIn(folder, {
      ...{ yamlPath: paths.yaml, yaml: textAt(files, paths.yaml) },
      ...{ scriptPath: paths.script, script: textAt(files, paths.script) },
      ...{ title: written(place, 'title'), subject: written(place, 'subject') },
    });
  });
  const entry = {
    file,
    score: written(0, 'score'),
    penalty: written(0, 'penalty'),
    isPooled: pool !== undefined,
  };
  return { editions, question: { ...entry, ...surroundings(source, file) } };
}

/** It is written in one language, and the others get a copy to translate. */
function newQuestion(source: Source, type: string): Subject {
  const { starter } = found('type of question', QUESTION_FORMS.get(type));
  const usual = source.quiz.questions.findLast(({ definition }) => asks(definition))?.score ?? 1;
  const score = asks(found('type of question', readDefinition(readYamlData(starter)).value))
    ? String(usual)
    : '';
  return {
    editions: source.folders.slice(0, 1).map((folder) => editionIn(folder, { yaml: starter })),
    question: { file: '', score, penalty: '', isPooled: false, ...surroundings(source, '') },
  };
}

function surroundings(
  { quiz, files }: Source,
  own: string,
): Pick<Required<Subject>['question'], 'places' | 'taken'> {
  const sections = quiz.sections.length > 0 ? [...quiz.sections.keys()] : [undefined];
  const places = sections.flatMap((section) => [
    {
      after: null,
      section,
      label: section === undefined ? 'First' : `First in “${quiz.sections[section]?.title ?? ''}”`,
    },
    ...quiz.questions
      .filter(
        (each, place) =>
          each.section === section &&
          each.file !== own &&
          (!each.pool || each.pool.id !== quiz.questions[place + 1]?.pool?.id),
      )
      .map(({ file, title }) => ({ after: file, label: `After “${title || file}”` })),
  ]);
  return { places, taken: [...files.keys()].map((path) => path.toLowerCase()) };
}
