import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { Uses } from '#platform/parts.ts';
import type { Exchange, SendInTime } from '#outbox/deliveries/delivery.ts';
import type { Grade } from '../grade.ts';
import { type Consumer, secretOf } from '../platforms.ts';
import { authorizationFor } from './oauth.ts';
import { readXml, writeXml } from './xml.ts';

const Status = z.object({ imsx_codeMajor: z.string(), imsx_description: z.string().catch('') });
const Response = z.object({
  imsx_POXEnvelopeResponse: z.object({
    imsx_POXHeader: z.object({ imsx_POXResponseHeaderInfo: z.object({ imsx_statusInfo: Status }) }),
  }),
});

/** Basic Outcomes. The answer's XML decides, and not its status. */
export async function replaceResult(
  parts: Uses<'keyring'>,
  consumer: Consumer,
  grade: Grade,
  send: SendInTime,
): Promise<Exchange> {
  const body = requestFor(grade);
  const authorization = authorizationFor(new URL(grade.url), body, {
    key: consumer.consumerKey,
    secret: secretOf(parts, consumer),
  });
  const exchange = await send({
    url: grade.url,
    body,
    headers: { 'content-type': 'application/xml', authorization },
  });
  if (exchange.status === null) return exchange;

  const status = Response.safeParse(readXml(exchange.body)).data?.imsx_POXEnvelopeResponse
    .imsx_POXHeader.imsx_POXResponseHeaderInfo.imsx_statusInfo;
  if (status?.imsx_codeMajor === 'success') return exchange;
  const error = status
    ? `The LMS says ${status.imsx_codeMajor}. ${status.imsx_description}`
    : 'The answer is not a Basic Outcomes response.';
  return { ...exchange, error };
}

function requestFor({ sourcedId, keptScore, keptTotal }: Grade): string {
  // Penalties and fudge points can take a score past either end, and an LMS refuses that.
  const share = Math.min(Math.max(keptScore / keptTotal, 0), 1);
  return writeXml({
    imsx_POXEnvelopeRequest: {
      '@xmlns': 'http://www.imsglobal.org/services/ltiv1p1/xsd/imsoms_v1p0',
      imsx_POXHeader: {
        imsx_POXRequestHeaderInfo: { imsx_version: 'V1.0', imsx_messageIdentifier: randomUUID() },
      },
      imsx_POXBody: {
        replaceResultRequest: {
          resultRecord: {
            sourcedGUID: { sourcedId },
            result: {
              resultScore: { language: 'en', textString: String(Number(share.toFixed(6))) },
            },
          },
        },
      },
    },
  });
}
