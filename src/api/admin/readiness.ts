import { checkReadiness } from '#operations/readiness/readiness.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { readsExam } from './exams.ts';

export const readinessRoute = route(
  { method: 'get', path: '/exams/:exam/readiness', rule: readsExam },
  async ({ core, links }, { grant }) => {
    const findings = await checkReadiness(core, grant, links.base);
    return json(200, { ready: findings.length === 0, findings });
  },
);
