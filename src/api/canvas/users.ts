import { z } from 'zod';
import { invalid } from '#platform/errors.ts';
import { hashPassword } from '#platform/secrets/password-hash.ts';
import { createUser, listUsers } from '#tenancy/accounts/users.ts';
import { findInstitute } from '#tenancy/institutes/institutes.ts';
import { seesTheUser, theAccount, theUser } from '../access/locators.ts';
import { holding, onlyIf } from '../access/rules.ts';
import { allowedSisId, sightOfStaff } from '../access/sight.ts';
import { changeUser, USER_FIELDS } from '../access/user-changes.ts';
import { clearable, emailField, lineField, passwordField, unlessEmpty } from '../http/input.ts';
import { jsonReply } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { enrollmentTypesField, Sorted, userSearchOf } from './filters.ts';
import { sisIdField, UserJson, userJsonIn } from './json.ts';
import { listReply, pageOf } from './lists.ts';
import { LOGIN_FIELDS, loginRoutes, managesLogins } from './logins.ts';
import { leftOut, only } from './unsupported.ts';

const ofTheLogin = leftOut("it belongs to the user's login");
const noMail = only(false, 'Gradeline sends no mail, so pass on a password link');

const Person = z.object({
  ...USER_FIELDS,
  sortable_name: clearable(lineField(255)).optional(),
  short_name: clearable(lineField(255)).optional(),
  password: ofTheLogin,
  event: only('unsuspend', 'a user cannot be suspended, though their enrolments can be ended'),
});

const NewUser = z.object({
  user: Person.extend({
    email: unlessEmpty(emailField).optional(),
    sis_user_id: ofTheLogin,
  }).prefault({}),
  pseudonym: z.object({
    ...LOGIN_FIELDS,
    unique_id: lineField(254),
    password: unlessEmpty(passwordField),
    force_self_registration: noMail,
  }),
  communication_channel: z.object({ address: emailField.optional() }).default({}),
});
const Changes = z.object({
  user: Person.extend({ sis_user_id: sisIdField }),
  pseudonym: ofTheLogin,
  login: ofTheLogin,
});
const Filters = Sorted.extend({ enrollment_type: enrollmentTypesField });

/** A teacher who may see a user may still not see what that user does in other courses. */
export const seesAllOfTheUser = onlyIf(
  "the permission read_roster in the user's institute",
  theUser,
  ({ actor, user, place }) => user.id === actor.userId || actor.can('read_roster', place),
);

const Profile = UserJson.extend({
  primary_email: z.string().nullable(),
  time_zone: z.string(),
  avatar_url: z.null(),
  title: z.null(),
  bio: z.null(),
  locale: z.null(),
}).meta({ id: 'CanvasProfile' });

export const userRoutes = [
  ...loginRoutes,

  route(
    { method: 'get', path: '/users/:user', rule: seesTheUser, replies: { 200: UserJson } },
    (_, { grant }) => jsonReply(200, userJsonIn(sightOfStaff(grant), grant.user)),
  ),

  route(
    { method: 'get', path: '/users/:user/profile', rule: seesTheUser, replies: { 200: Profile } },
    async ({ core }, { grant }) => {
      const institute = await findInstitute(core.db, grant.user.rootAccountId);
      return jsonReply(200, {
        ...userJsonIn(sightOfStaff(grant), grant.user),
        primary_email: grant.user.email,
        time_zone: institute?.timeZone ?? 'UTC',
        avatar_url: null,
        title: null,
        bio: null,
        locale: null,
      });
    },
  ),

  route(
    {
      method: 'put',
      path: '/users/:user',
      rule: holding('manage_user_logins', theUser),
      body: Changes,
      replies: { 200: UserJson },
    },
    async (call, { grant, body }) => {
      const { name, email, sortable_name: sortableName, short_name: shortName } = body.user;
      const sisUserId = allowedSisId(grant, body.user.sis_user_id, grant.user.sisUserId);
      if (sisUserId !== undefined && sisUserId !== grant.user.sisUserId)
        throw invalid(
          'bad_field',
          '"user.sis_user_id" is changed on the login, as "login.sis_user_id".',
        );
      const changed = await changeUser(call, grant, { name, email, sortableName, shortName });
      return jsonReply(200, userJsonIn(sightOfStaff(grant), changed));
    },
  ),

  route(
    {
      method: 'get',
      path: '/accounts/:account/users',
      rule: holding('read_roster', theAccount),
      query: Filters,
      replies: { 200: z.array(UserJson) },
    },
    async (call, { grant, query }) => {
      const sight = sightOfStaff(grant);
      const filter = {
        ...userSearchOf(query, sight, 'id'),
        enrollmentTypes: query.enrollment_type,
      };
      const page = await listUsers(call.core.db, grant.account, filter, pageOf(query));
      return listReply(call, query, page, (user) => userJsonIn(sight, user));
    },
  ),

  route(
    {
      method: 'post',
      path: '/accounts/:account/users',
      rule: managesLogins,
      body: NewUser,
      replies: { 200: UserJson },
    },
    async ({ core }, { grant, body: { user, pseudonym, communication_channel: channel } }) => {
      const login = pseudonym.unique_id;
      const created = await createUser(core, grant.actor, grant.account.rootId, {
        name: user.name ?? login,
        sortableName: user.sortable_name,
        shortName: user.short_name,
        sisUserId: allowedSisId(grant, pseudonym.sis_user_id) ?? undefined,
        login,
        email: channel.address ?? user.email ?? emailField.safeParse(login).data,
        passwordHash: pseudonym.password && (await hashPassword(pseudonym.password)),
      });
      return jsonReply(200, userJsonIn(sightOfStaff(grant), created));
    },
  ),
];
