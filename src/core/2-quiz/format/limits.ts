const KB = 1024;
const MB = 1024 * KB;

/** Stated in docs/limits.md. */
export const QUIZ_LIMITS = {
  files: 12_000,
  totalBytes: 20 * MB,
  pathLength: 255,
  sourceBytes: MB,
  yamlDepth: 32,
  yamlTokens: 250_000,
  yamlAliases: 100,
  yamlExpansion: 5,
  languages: 20,
  /** Those of a quiz, and those that one attempt gets. */
  bank: 5_000,
  questions: 300,
  sections: 50,
  score: 10_000,
  total: 100_000,
  options: 100,
  textLength: 20_000,
  substitutedLength: 100_000,
  blankLength: 1_000,
  essayLength: 50_000,
} as const;
