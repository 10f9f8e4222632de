import { stringify } from 'yaml';
import { withRun } from '../../with-run.ts';
import { type BuildFlags, buildRun } from './build.ts';

export interface RunFlags extends BuildFlags {
  format: 'json' | 'yaml';
}

export function run(flags: RunFlags): Promise<void> {
  return withRun(async (context) => {
    const { printed } = await buildRun(context, flags);
    // Quoting for YAML 1.1 as well keeps `no` a string for Python's readers.
    const yaml = { compat: 'yaml-1.1', aliasDuplicateObjects: false };
    console.log(
      flags.format === 'yaml'
        ? stringify(printed, yaml).trimEnd()
        : JSON.stringify(printed, null, 2),
    );
  });
}
