import { replacePrintedToken } from '#tenancy/access/api-tokens.ts';
import { openCore } from '../open-core.ts';
import { withRun } from '../with-run.ts';

export function token(): Promise<void> {
  return withRun(async (run) => {
    console.log(
      await replacePrintedToken(await openCore(run, { role: 'command', migrates: false })),
    );
  });
}
