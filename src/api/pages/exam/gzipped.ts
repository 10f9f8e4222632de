import { pipeline } from 'node:stream';
import { constants, createGzip } from 'node:zlib';
import type { Call } from '../../http/call.ts';
import { type Reply, withHeaders } from '../../http/reply.ts';
import type { StreamedReply } from '../rendered.tsx';

/** Typeset maths shrinks to a twentieth. Each piece is flushed, so that the browser can show it at once. */
export function gzipped({ request, core }: Call, reply: StreamedReply): Reply {
  async function* pieces(): AsyncGenerator<string> {
    try {
      yield* reply.body;
    } catch (error) {
      // The status has been sent, so no error page can report it.
      core.log.error({ err: error }, 'A page failed half way.');
      throw error;
    }
  }
  if (request.acceptsEncodings('gzip') !== 'gzip') return { ...reply, body: pieces() };
  const gzip = createGzip({ flush: constants.Z_SYNC_FLUSH, level: 4 });
  const body = pipeline(pieces(), gzip, () => undefined);
  return withHeaders({ ...reply, body }, { 'Content-Encoding': 'gzip', Vary: 'Accept-Encoding' });
}
