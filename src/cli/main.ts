import { isExpected } from './expected.ts';
import { createProgram } from './program.ts';
import { harmless } from './terminal.ts';

// A reader such as `head` may stop listening, and a file's disk may be full.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

try {
  await createProgram().parseAsync();
} catch (error) {
  console.error(isExpected(error) ? `gradeline: ${harmless(error.message)}` : error);
  process.exitCode = 1;
}

// A connection to a server that has gone away must not keep the process alive once all is written.
process.stdout.write('', () => process.stderr.write('', () => process.exit()));
