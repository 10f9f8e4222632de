import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { z } from 'zod';

const ROOT = dirname(createRequire(import.meta.url).resolve('gradeline/package.json'));

/** A file of this package, whether the code runs from `src/` or from the bundle in `dist/`. */
export function packagePath(...segments: string[]): string {
  return join(ROOT, ...segments);
}

const Manifest = z.object({ version: z.string(), description: z.string() });

export function readManifest(): z.infer<typeof Manifest> {
  return Manifest.parse(JSON.parse(readFileSync(packagePath('package.json'), 'utf8')));
}
