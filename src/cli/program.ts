import { Command, Option } from 'commander';
import { readManifest } from '#platform/files/package-path.ts';
import { QUEUE_NAMES } from '#platform/queue/jobs.ts';
import { quizCommand } from './commands/quiz/command.ts';
import type { RegradeFlags } from './commands/regrade.ts';
import { id, queueList, setting, wholeNumber, withServerFlags } from './flags.ts';
import { MOST_PROCESSES } from './processes/plan.ts';
import type { Parts } from './start.ts';

const ALL_WORKERS = { queues: QUEUE_NAMES, concurrency: 32 };

/** Each command is loaded when it is called, so that none pays for another's libraries. */
export function createProgram(): Command {
  const { version, description } = readManifest();
  const program = new Command('gradeline').description(description).version(version);
  const serve = async (parts: Parts, processes?: number): Promise<void> =>
    (await import('./commands/serve.ts')).serve(parts, processes);

  program
    .command('serve')
    .description('run the migrations, the API and all workers')
    .option('--demo', 'also serve a sample institute with a quiz')
    .option(
      '--processes <n>',
      'API and worker processes together (default: by the cores, and 1 on two)',
      wholeNumber(1, MOST_PROCESSES),
    )
    .action(({ demo, processes }: { demo?: boolean; processes?: number }) =>
      serve({ migrates: true, api: true, workers: ALL_WORKERS, demo }, processes),
    );

  program
    .command('api')
    .description('run the API alone')
    .action(() => serve({ migrates: false, api: true }));

  program
    .command('worker')
    .description('run workers alone')
    .option(
      '--queues <a,b>',
      `the queues to work on: ${QUEUE_NAMES.join(', ')} (default: all)`,
      queueList,
    )
    .option(
      '--concurrency <n>',
      'jobs at once in a queue',
      wholeNumber(1, 500),
      ALL_WORKERS.concurrency,
    )
    .action((options: Partial<typeof ALL_WORKERS>) =>
      serve({ migrates: false, api: false, workers: { ...ALL_WORKERS, ...options } }),
    );

  program
    .command('migrate')
    .description("bring the database's tables up to date")
    .action(async () => (await import('./commands/migrate.ts')).migrate());

  program
    .command('token')
    .description('print a new token for the site admin, and revoke the one that was printed before')
    .action(async () => (await import('./commands/token.ts')).token());

  program
    .command('backup <file>')
    .description('write the whole database to a zip file, while it stays in use')
    .action(async (file: string) => (await import('./commands/backup.ts')).backup(file));

  program
    .command('restore <file>')
    .description('load a backup into a new data folder or an empty database, to take over')
    .option('--rehearsal', 'make a copy that sends no result, webhook or grade')
    .action(async (file: string, flags: { rehearsal?: boolean }) =>
      (await import('./commands/backup.ts')).restore(file, flags),
    );

  program
    .command('take-over')
    .description('make a rehearsal the live installation, which sends what it owes')
    .action(async () => (await import('./commands/backup.ts')).takeOver());

  const follows = (flag: string, does: string): Option =>
    new Option(`--${flag} <id>`, does)
      .argParser(id)
      .conflicts(['exam', 'dryRun', 'watch', 'cancel', 'undo'].filter((other) => other !== flag));
  withServerFlags(program.command('regrade'))
    .description("regrade an exam by its published version's key")
    .option('--exam <id>', 'the exam to regrade', id)
    .option('--dry-run', 'only show what would change')
    .option('--policy <policy>', 'for every question (default: current_correct_only)')
    .option('--question <file=policy>', 'for one question; repeatable', setting, {})
    .option('--only-if-higher', 'change only the attempts that gain')
    .option('--attempts <ids>', 'only these attempts, such as 4,7', (list) =>
      list.split(',').map(id),
    )
    .option('--csv <file>', "save each attempt's difference")
    .addOption(follows('watch', 'follow a regrade that was begun before'))
    .addOption(follows('cancel', 'stop a regrade'))
    .addOption(follows('undo', 'take a regrade back'))
    .action(async (flags: RegradeFlags) => (await import('./commands/regrade.ts')).regrade(flags));

  return program.addCommand(quizCommand());
}
