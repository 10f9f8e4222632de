import { isRehearsal } from '#outbox/deliveries/rehearsal.ts';
import { signResult } from '#operations/launches/signed-result.ts';
import { scoreHoldOf } from '#operations/reviews/release.ts';
import type { Api } from '../http/call.ts';
import type { Reply } from '../http/reply.ts';
import type { Sitting } from '../pages/exam/sitting.ts';
import { returnPage } from '../pages/exam/status-pages.tsx';
import { withheldPage } from '../pages/exam/withheld-page.tsx';
import { reviewPathOf } from './review.ts';

/** The page of an attempt that has a result. */
export async function outcomePage(api: Api, sitting: Sitting): Promise<Reply> {
  const { core } = api;
  const { attempt, exam } = sitting;
  // In a rehearsal, the browser would post it to the real institute.
  const result = (await isRehearsal(core.db))
    ? undefined
    : await signResult(core, attempt.id, attempt.revision);
  const hold = await scoreHoldOf(core, exam, attempt);
  // `surl` itself expects a result, and may take a visit without one for a failure.
  if (hold) return withheldPage(sitting, { hold, site: result && new URL(result.url).origin });
  return returnPage(sitting, { result, reviewPath: reviewPathOf(api, attempt) });
}
