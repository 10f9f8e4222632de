import { randomUUID } from 'node:crypto';
import type { Uses } from '#platform/parts.ts';
import type { Exam } from '#records/exams/exam.ts';
import type { Registration } from '../platforms.ts';
import { signAsTool } from './tool-key.ts';

const LTI = 'https://purl.imsglobal.org/spec/lti/claim';
const DEEP_LINKING = 'https://purl.imsglobal.org/spec/lti-dl/claim';

/** The signed answer that hands a picked exam to the platform, with a column for its gradebook. */
export function deepLinkResponse(
  parts: Uses<'db' | 'keyring'>,
  { clientId, issuer }: Registration,
  {
    exam,
    url,
    deploymentId,
    data,
  }: { exam: Exam; url: string; deploymentId?: string; data?: string },
): Promise<string> {
  const { id, title } = exam;
  const item = {
    type: 'ltiResourceLink',
    title,
    url,
    custom: { exam: String(id) },
    lineItem: { label: title, scoreMaximum: exam.total / 100 },
  };
  return signAsTool(parts, {
    iss: clientId,
    aud: issuer,
    nonce: randomUUID(),
    [`${LTI}/message_type`]: 'LtiDeepLinkingResponse',
    [`${LTI}/version`]: '1.3.0',
    [`${LTI}/deployment_id`]: deploymentId,
    [`${DEEP_LINKING}/content_items`]: [item],
    [`${DEEP_LINKING}/data`]: data,
  });
}
