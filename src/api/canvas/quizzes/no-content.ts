import type { OtherReply } from '../../http/replies.ts';
import type { Reply } from '../../http/reply.ts';

export const NO_CONTENT: Reply = { status: 204, headers: {} };

/** How a route declares it. */
export const EMPTY: OtherReply = { description: 'No content', mediaTypes: [] };
