/** What one run of a script may use. Stated in docs/limits.md. */
export interface ScriptLimits {
  cpuSeconds: number;
  /** Catches a script that sleeps, or that spins where Python cannot interrupt it. */
  wallSeconds: number;
  memoryBytes: number;
  printedCharacters: number;
  replyBytes: number;
}

export const SCRIPT_LIMITS: ScriptLimits = {
  cpuSeconds: 3,
  wallSeconds: 6,
  memoryBytes: 512 * 2 ** 20,
  printedCharacters: 1_000_000,
  replyBytes: 2 ** 20,
};
