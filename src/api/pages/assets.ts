import { readFileSync } from 'node:fs';
import express, { type RequestHandler } from 'express';
import { packagePath } from '#platform/files/package-path.ts';
import { digestOf } from '#quiz/files/figures.ts';
import type { Links } from '../links.ts';

export const ASSETS_PATH = '/assets';

export type Asset =
  'icon.svg' | 'questions.csv' | 'site.css' | 'student.js' | 'console.js' | 'editor.js' | 'lms.js';

const FOLDER = packagePath('dist', 'assets');
const versions = new Map<Asset, string>();

/** The URL changes with the content, so browsers may keep a file for good. */
export function assetUrl(links: Links, asset: Asset): string {
  const version = versions.get(asset) ?? digestOf(readFileSync(`${FOLDER}/${asset}`)).slice(0, 12);
  versions.set(asset, version);
  return links.path(`${ASSETS_PATH}/${asset}?v=${version}`);
}

export function serveAssets(): RequestHandler {
  return express.static(FOLDER, {
    index: false,
    redirect: false,
    setHeaders: (response) => response.set('Cache-Control', 'public, max-age=31536000, immutable'),
  });
}
