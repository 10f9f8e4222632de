import { z } from 'zod';
import { parseWebUrl } from '#platform/network/web-url.ts';
import type { Uses } from '#platform/parts.ts';
import type { SendInTime } from '#outbox/deliveries/delivery.ts';
import type { Registration } from '../platforms.ts';
import { fetchToken, MEMBERS_SCOPE } from './access-token.ts';
import { accountOf, jsonIn } from './answers.ts';
import { Detail, Id } from './claims.ts';

const Member = z.object({
  // Moodle's ids are numbers of its database.
  user_id: z.union([Id, z.int().transform(String)]),
  status: z.string().default('Active'),
  roles: z.array(z.string()),
  name: Detail,
  email: Detail,
  lti11_legacy_user_id: Detail,
});
export type Member = z.infer<typeof Member>;

const Container = z.object({ members: z.array(Member) });

const MOST_MEMBERS = 50_000;
/** Canvas gives 50 members to a page. */
const MOST_PAGES = MOST_MEMBERS / 50;
/** Moodle gives all in one. */
const MOST_BYTES = 32 * 2 ** 20;

/** A course's active members, or why they cannot all be read. */
export async function fetchMembers(
  parts: Uses<'db' | 'keyring'>,
  { platform, url: first }: { platform: Registration; url: string },
  send: SendInTime,
): Promise<Member[] | string> {
  const token = await fetchToken(parts, { platform, scope: MEMBERS_SCOPE }, send);
  if (typeof token === 'string') return token;
  const headers = {
    authorization: `Bearer ${token.access_token}`,
    accept: 'application/vnd.ims.lti-nrps.v2.membershipcontainer+json',
  };

  const members: Member[] = [];
  const visited = new Set<string>();
  for (let url: string | undefined = first; url !== undefined;) {
    if (visited.has(url) || visited.add(url).size > MOST_PAGES || members.length > MOST_MEMBERS)
      return `The list of members has no end, or more than ${MOST_MEMBERS} entries.`;
    if (parseWebUrl(url)?.origin !== new URL(first).origin)
      return 'The next page of members is on another server.';
    const exchange = await send({ url, headers, mostBytes: MOST_BYTES });
    const page = jsonIn(exchange, Container);
    if (!page || exchange.status === null)
      return `The LMS gave no list of members. ${accountOf(exchange)}`;
    for (const member of page.members) if (member.status === 'Active') members.push(member);
    url = /<([^>]*)>\s*;\s*rel="?next\b/.exec(exchange.link ?? '')?.[1];
  }
  return members;
}
