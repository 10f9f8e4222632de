import { z } from 'zod';
import { found } from '#platform/errors.ts';
import {
  type ApiToken,
  createToken,
  findToken,
  listTokens,
  revokeToken,
} from '#tenancy/access/api-tokens.ts';
import { mayBecomeTheUser } from '../access/locators.ts';
import { clearable, lineField, momentField } from '../http/input.ts';
import { jsonReply } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { time, Time } from './json.ts';
import { listReply, Paged, pageOf } from './lists.ts';

const NewToken = z.object({
  token: z
    .object({
      purpose: lineField(255).default('API access'),
      expires_at: clearable(momentField).default(null),
      // Ignoring scopes would hand out a wider token than was asked for.
      scopes: z
        .tuple([], { error: 'must be left out: a token has all the rights of its user' })
        .optional(),
    })
    .prefault({}),
});

const TokenJson = z
  .object({
    id: z.int(),
    user_id: z.int(),
    purpose: z.string().nullable(),
    token_hint: z.string().nullable(),
    created_at: Time,
    expires_at: Time.nullable(),
    workflow_state: z.enum(['active', 'deleted']),
  })
  .meta({ id: 'CanvasToken' });
type TokenJson = z.infer<typeof TokenJson>;

function tokenJson(token: ApiToken): TokenJson {
  return {
    id: token.id,
    user_id: token.userId,
    purpose: token.purpose,
    token_hint: token.hint,
    created_at: time(token.createdAt),
    expires_at: time(token.expiresAt),
    workflow_state: 'active',
  };
}

const rule = mayBecomeTheUser;
const PATH = '/users/:user/tokens';

export const tokenRoutes = [
  route(
    {
      method: 'post',
      path: PATH,
      rule,
      body: NewToken,
      replies: { 200: TokenJson.extend({ visible_token: z.string() }) },
    },
    async ({ core }, { grant, body }) => {
      const wanted = {
        user: grant.user,
        purpose: body.token.purpose,
        expiresAt: body.token.expires_at,
      };
      const { secret, ...token } = await createToken(core, grant.actor, wanted);
      return jsonReply(200, { ...tokenJson(token), visible_token: secret });
    },
  ),

  ...[PATH, '/users/:user/user_generated_tokens'].map((path) =>
    route(
      { method: 'get', path, rule, query: Paged, replies: { 200: z.array(TokenJson) } },
      async (call, { grant, query }) => {
        const page = await listTokens(call.core.db, grant.user, pageOf(query));
        return listReply(call, query, page, tokenJson);
      },
    ),
  ),

  route(
    { method: 'get', path: `${PATH}/:token`, rule, replies: { 200: TokenJson } },
    async (call, { grant }) =>
      jsonReply(
        200,
        tokenJson(found('token', await findToken(call.core.db, grant.user, call.param('token')))),
      ),
  ),

  route(
    { method: 'delete', path: `${PATH}/:token`, rule, replies: { 200: TokenJson } },
    async (call, { grant }) => {
      const token = found('token', await findToken(call.core.db, grant.user, call.param('token')));
      await revokeToken(call.core, grant.actor, grant.user, token);
      return jsonReply(200, { ...tokenJson(token), workflow_state: 'deleted' });
    },
  ),
];
