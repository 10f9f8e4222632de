import { Argument, Command, Option } from 'commander';
import type { SchemaName } from '#quiz/quizzes/json-schemas.ts';
import { id, language, setting, wholeNumber, withServerFlags } from '../../flags.ts';
import type { ImportFlags } from './import.ts';
import type { LintFlags } from './lint.ts';
import type { PlayFlags } from './play.ts';
import type { PushFlags } from './push.ts';
import type { RunFlags } from './run.ts';

export function quizCommand(): Command {
  const quiz = new Command('quiz').description('write, check and upload quizzes');
  const onFolder = (name: string, description: string): Command =>
    quiz
      .command(name)
      .description(description)
      .option('-d, --directory <path>', "the quiz's folder or zip", '.');
  const onVariant = (name: string, description: string): Command =>
    onFolder(name, description)
      .option(
        '-s, --seed <n>',
        'the seed (default: a random one)',
        wholeNumber(-(2 ** 53) + 1, 2 ** 53 - 1),
      )
      .option('-l, --lang <code>', 'the language (default: English, or the first)', language);

  onFolder('lint', 'list every problem of a quiz and of its variants')
    .option('--seeds <n>', 'how many variants to build', wholeNumber(1, 1_000_000), 1000)
    .option('--json', 'print the problems as JSON')
    .action(async (flags: LintFlags) => (await import('./lint.ts')).lint(flags));

  onVariant('run', 'print one variant')
    .addOption(
      new Option('-f, --format <format>', 'the format').choices(['json', 'yaml']).default('json'),
    )
    .action(async (flags: RunFlags) => (await import('./run.ts')).run(flags));

  onVariant('play', 'take one variant in the terminal')
    .option('-i, --input <file>', 'play what "quiz run" printed')
    .option('-o, --output <file>', 'write the answers and scores as JSON')
    .action(async (flags: PlayFlags) => (await import('./play.ts')).play(flags));

  const encoding = new Option(
    '--encoding <name>',
    'that of a text file that is not in UTF-8, such as windows-1250',
  );

  quiz
    .command('import <file>')
    .description('write a quiz from Moodle XML, GIFT, Aiken, QTI 1.2 or a spreadsheet')
    .requiredOption('-o, --output <folder>', 'a new or empty folder')
    .option('--json', 'print the report as JSON')
    .addOption(encoding)
    .action(async (file: string, flags: ImportFlags) =>
      (await import('./import.ts')).importFile(file, flags),
    );

  withServerFlags(
    onFolder('push', 'upload a quiz, or a file to import, as a new exam or a new version'),
  )
    .argument('[file]', 'the same as --directory')
    .option('--choose <quiz>', 'the title or number of one, if the file holds several')
    .option('--publish', 'publish an import even if it leaves questions out')
    .addOption(encoding)
    .option('--institute <id>', 'make a new exam in this institute', id)
    .option('--course <id>', "the new exam's course (default: the institute's first)", id)
    .option('--exam <id>', 'add a version to this exam', id)
    .option(
      '--set <name=value>',
      'a setting of the exam, such as time_limit=30; repeatable',
      setting,
      {},
    )
    .action(async (file: string | undefined, flags: PushFlags) =>
      (await import('./push.ts')).push({ ...flags, directory: file ?? flags.directory }),
    );

  quiz
    .command('schema')
    .description("print the JSON Schema of quiz.yml or of a question's file")
    .addArgument(new Argument('<name>').choices(['quiz', 'question']))
    .action(async (name: SchemaName) => {
      const { jsonSchemaOf } = await import('#quiz/quizzes/json-schemas.ts');
      console.log(JSON.stringify(jsonSchemaOf(name), null, 2));
    });

  return quiz;
}
