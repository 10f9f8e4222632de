import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const ROOT = dirname(createRequire(import.meta.url).resolve('gradeline/package.json'));

/** A file of this package, whether the code runs from `src/` or from the bundle in `dist/`. */
export function packagePath(...segments: string[]): string {
  return join(ROOT, ...segments);
}
