import { createHash } from 'node:crypto';
import { vi } from 'vitest';
import * as lint from '#quiz/lint/lint.ts';

const { lintQuiz } = lint;
const sound = new Map<string, lint.LintReport>();

/**
 * An upload builds 1,000 variants, and most tests upload the same few quizzes. So files in which
 * the real lint has found nothing get that report again. All others are linted each time.
 */
export function lintEachUploadOnce() {
  vi.spyOn(lint, 'lintQuiz').mockImplementation(async (files, options) => {
    if (options.seeds !== undefined) return lintQuiz(files, options);
    const digests = [...files].map(([path, bytes]) => [path, digestOf(bytes)]);
    const key = JSON.stringify(digests.sort());
    const report = sound.get(key) ?? (await lintQuiz(files, options));
    if (report.problems.length === 0) sound.set(key, report);
    return structuredClone(report);
  });
}

const digestOf = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest('hex');
