// Bundles the command, the exports and the pages' assets into dist/. Types are checked apart, by `npm run lint`.
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import ts from 'typescript';
import { build } from 'esbuild';
import { withSharedShapes } from './shared-shapes.js';

const EXPORTS = { sdk: 'src/sdk/index.ts', admin: 'src/sdk/admin.ts' };
const root = join(import.meta.dirname, '..');
await rm(join(root, 'dist'), { recursive: true, force: true });
await mkdir(join(root, 'dist'));

const command = await build({
  absWorkingDir: root,
  entryPoints: ['src/cli/main.ts'],
  outdir: 'dist',
  bundle: true,
  splitting: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20',
  write: false,
});
for (const { path, text } of command.outputFiles) await writeFile(path, withSharedShapes(text));

// Each of the package's exports is a file apart, which shares no chunk with the server.
await build({
  absWorkingDir: root,
  entryPoints: EXPORTS,
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  format: 'esm',
  target: 'node20',
});
for (const [name, source] of Object.entries(EXPORTS)) {
  const declarations = ts.transpileDeclaration(await readFile(join(root, source), 'utf8'), {});
  await writeFile(join(root, `dist/${name}.d.ts`), declarations.outputText);
}

/** @satisfies {import('esbuild').BuildOptions} */
const forBrowsers = {
  absWorkingDir: root,
  outdir: 'dist/assets',
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome110', 'firefox110', 'safari16'],
};

// Built apart, so that a page without algebra loads neither the parser nor a shared chunk.
const { metafile } = await build({
  ...forBrowsers,
  entryPoints: ['src/api/pages/questions/fill-in-expression.browser.ts'],
  entryNames: 'expression-[hash]',
  metafile: true,
});
const [expressionScript = ''] = Object.keys(metafile.outputs);

await build({
  ...forBrowsers,
  entryPoints: [
    'src/api/pages/browser/student.ts',
    'src/api/pages/browser/console.ts',
    'src/api/pages/browser/lms.ts',
    'src/api/pages/browser/editor/editor.tsx',
    'src/api/pages/styles/site.css',
    'src/api/pages/icon.svg',
    'examples/questions.csv',
  ],
  entryNames: '[name]',
  define: { EXPRESSION_SCRIPT: JSON.stringify(basename(expressionScript)) },
  // Every browser that we support takes KaTeX's fonts in the first format that it offers.
  loader: { '.svg': 'copy', '.csv': 'copy', '.woff2': 'file', '.woff': 'empty', '.ttf': 'empty' },
});
