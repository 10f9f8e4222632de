import { z } from 'zod';
import { checkReadiness } from '#operations/readiness/readiness.ts';
import { jsonReply } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { readsExam } from './exams.ts';

const Readiness = z
  .object({
    ready: z.boolean(),
    findings: z.array(z.object({ code: z.string(), message: z.string(), remedy: z.string() })),
  })
  .meta({ id: 'Readiness' });

export const readinessRoute = route(
  { method: 'get', path: '/exams/:exam/readiness', rule: readsExam, replies: { 200: Readiness } },
  async ({ core, links }, { grant }) => {
    const findings = await checkReadiness(core, grant, links.base);
    return jsonReply(200, { ready: findings.length === 0, findings });
  },
);
