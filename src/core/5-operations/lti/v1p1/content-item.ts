import type { Uses } from '#platform/parts.ts';
import type { Exam } from '#records/exams/exam.ts';
import { type Consumer, secretOf } from '../platforms.ts';
import { type Parameters, signed } from './oauth.ts';

/** The signed form that hands a picked exam to an LMS that asked by a Content-Item message. */
export function contentItemForm(
  parts: Uses<'keyring'>,
  consumer: Consumer,
  { exam, url, returnUrl, data }: { exam: Exam; url: string; returnUrl: string; data?: string },
): Parameters {
  const item = {
    '@type': 'LtiLinkItem',
    mediaType: 'application/vnd.ims.lti.v1.ltilink',
    title: exam.title,
    url,
    lineItem: {
      '@type': 'LineItem',
      label: exam.title,
      scoreConstraints: { '@type': 'NumericLimits', normalMaximum: exam.total / 100 },
    },
  };
  const fields = {
    lti_message_type: 'ContentItemSelection',
    lti_version: 'LTI-1p0',
    content_items: JSON.stringify({
      '@context': 'http://purl.imsglobal.org/ctx/lti/v1/ContentItem',
      '@graph': [item],
    }),
    ...(data !== undefined && { data }),
  };
  return signed(new URL(returnUrl), fields, {
    key: consumer.consumerKey,
    secret: secretOf(parts, consumer),
  });
}
