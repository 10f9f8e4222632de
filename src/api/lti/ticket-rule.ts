import type { z } from 'zod';
import { forbidden } from '#platform/errors.ts';
import { findPlatform, type Platform } from '#operations/lti/platforms.ts';
import { openTicket, sealTicket } from '#operations/lti/tickets.ts';
import type { Api } from '../http/call.ts';
import type { Rule } from '../http/route.ts';

const SECONDS = 2 * 3600;

/** A page that an instructor reaches by a launch, and then by a ticket in its path. */
export class TicketedPage<Content extends { platformId: number }> {
  readonly route: string;
  readonly rule: Rule<Content & { platform: Platform; path: string }>;

  constructor(
    private readonly purpose: string,
    shape: z.ZodType<Content>,
  ) {
    this.route = `/lti/${purpose}/:token`;
    this.rule = {
      name: "the ticket of an instructor's launch",
      check: async (call) => {
        const ticket = call.param('token');
        const content = openTicket(call.core, { purpose, shape }, ticket);
        const platform = content && (await findPlatform(call.core.db, content.platformId));
        if (!content || !platform)
          throw forbidden('bad_token', 'This page has expired. Open it again from your course.');
        return { ...content, platform, path: this.#pathOf(call, ticket) };
      },
    };
  }

  newPath(api: Api, content: Content): string {
    return this.#pathOf(
      api,
      sealTicket(api.core, { purpose: this.purpose, seconds: SECONDS }, content),
    );
  }

  #pathOf({ links }: Api, ticket: string): string {
    return links.path(`/lti/${this.purpose}/${ticket}`);
  }
}
