const KB = 1024;
const MB = 1024 * KB;

/** Stated in docs/limits.md. */
export const QUIZ_LIMITS = {
  files: 2_000,
  totalBytes: 20 * MB,
  pathLength: 255,
  sourceBytes: 256 * KB,
  yamlDepth: 32,
  yamlTokens: 50_000,
  yamlAliases: 100,
  yamlExpansion: 5,
  languages: 20,
  questions: 200,
  options: 100,
  textLength: 20_000,
  substitutedLength: 100_000,
  blankLength: 1_000,
  essayLength: 50_000,
} as const;
