import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { packagePath } from '#platform/files/package-path.ts';

/** A built Gradeline. */
export interface Version {
  name: string;
  command: string;
}

export const THIS_VERSION: Version = {
  name: 'this version',
  command: packagePath('bin', 'gradeline.js'),
};

export const FIRST_RELEASE = '4aeaf17';

/** Builds a commit of this repository with its own dependencies, and keeps it until the next `npm ci`. */
export function buildVersion(commit: string): Version {
  const home = packagePath('node_modules', '.cache', `gradeline-${commit}`);
  if (!existsSync(join(home, 'dist', 'assets'))) {
    console.log(`Building ${commit}, to compare with.`);
    const input = execFileSync('git', ['archive', commit], { maxBuffer: Infinity });
    // Below node_modules, esbuild would ignore its tsconfig.json.
    const cwd = mkdtempSync(join(tmpdir(), 'gradeline-build-'));
    try {
      execFileSync('tar', ['--extract'], { cwd, input });
      execFileSync('npm', ['ci', '--no-audit', '--no-fund'], { cwd });
      chmodSync(cwd, 0o755);
      rmSync(home, { recursive: true, force: true });
      mkdirSync(dirname(home), { recursive: true });
      execFileSync('mv', [cwd, home]);
    } finally {
      rmSync(cwd, { recursive: true, force: true });
    }
  }
  return { name: commit, command: join(home, 'bin', 'gradeline.js') };
}

/** Prints each version's figures, and this version's as a share of the other's. */
export function printCompared(
  versions: readonly Version[],
  figures: readonly Record<string, number>[],
): void {
  const [own = {}, other] = figures;
  const rows = Object.entries(own).map(([figure, value]) => {
    const columns = versions.map(
      ({ name }, index) => [name, rounded(figures[index]?.[figure])] as const,
    );
    const ratio = other?.[figure] ? { ratio: rounded(value / other[figure]) } : {};
    return [figure, { ...Object.fromEntries(columns), ...ratio }] as const;
  });
  console.table(Object.fromEntries(rows));
}

function rounded(value = NaN): number {
  return Math.abs(value) >= 100 ? Math.round(value) : +value.toPrecision(3);
}

/** What the command line has asked of a benchmark. */
export interface Asked {
  args: string[];
  /** This version, and then the one to compare it with, if any. */
  versions: readonly [Version, ...Version[]];
}

/** Measures one version after the other. */
export async function inTurn<Figures>(
  [own, ...others]: Asked['versions'],
  measure: (version: Version) => Promise<Figures>,
): Promise<[Figures, ...Figures[]]> {
  const all: [Figures, ...Figures[]] = [await measure(own)];
  for (const version of others) all.push(await measure(version));
  return all;
}
