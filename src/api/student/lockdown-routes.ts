import { z } from 'zod';
import { forbidden } from '#platform/errors.ts';
import { idField, lineField } from '../http/input.ts';
import { jsonReply, REDIRECT } from '../http/replies.ts';
import { seeOther } from '../http/reply.ts';
import { anyone, route } from '../http/route.ts';
import { configReply, cookieFor, SEB_CONFIG } from './lockdown.ts';
import { attemptLink } from './rules.ts';

const Arrival = z.object({ attempt: idField, token: z.string().regex(/^[\w-]{1,200}$/) });

const Hashes = z.object({
  url: lineField(2000),
  config_key_hash: lineField(100),
  browser_exam_key_hash: z.string({ error: 'must be text' }).optional(),
});

export const lockdownRoutes = [
  route(
    {
      method: 'get',
      path: '/take/:attempt/:token/config.seb',
      rule: attemptLink,
      replies: { 200: SEB_CONFIG },
    },
    (call, { grant }) => configReply(call.links, grant.examId),
  ),

  route({ method: 'get', path: '/seb/:exam', rule: anyone, replies: { 303: REDIRECT } }, (call) => {
    const { data } = Arrival.safeParse(call.query());
    if (data) return seeOther(call.links.take(data.attempt, data.token));
    const message =
      'Quit Safe Exam Browser. Open the exam in your usual browser, and follow the link on its start page.';
    throw forbidden('launch_required', message);
  }),

  route(
    {
      method: 'post',
      path: '/take/:attempt/:token/seb',
      rule: attemptLink,
      body: Hashes,
      replies: { 200: z.object({ admitted: z.literal(true) }) },
    },
    (call, { grant, body }) => {
      const proof = {
        url: body.url,
        configKeyHash: body.config_key_hash,
        browserExamKeyHash: body.browser_exam_key_hash,
      };
      return jsonReply(200, { admitted: true }, cookieFor(call, grant, proof));
    },
  ),
];
