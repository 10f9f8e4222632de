// The least that any server on this stack must do for an attempt: a commit for each request, and
// three empty jobs. It stands in for the gradeline command, as `api` or as `worker`.
import express from 'express';
import pg from 'pg';
import { openQueueBackend } from '#platform/queue/backend.ts';

const { DATABASE_URL = '', REDIS_URL, PORT, QUESTIONS = '[]' } = process.env;
const backend = openQueueBackend({ databaseUrl: DATABASE_URL, redisUrl: REDIS_URL }, console.error);

if (process.argv[2] === 'api') {
  const pool = new pg.Pool({ connectionString: DATABASE_URL, max: 10, idleTimeoutMillis: 0 });
  await pool.query('create table floor (id serial primary key, body json)');
  const queue = backend.createQueue('attempts');
  const answer =
    (reply: object, jobs: number): express.RequestHandler =>
    async (request, response) => {
      await pool.query({
        name: 'insert',
        text: 'insert into floor (body) values ($1)',
        values: [request.body],
      });
      for (let job = 0; job < jobs; job++) await queue.add('empty', {}, { removeOnComplete: true });
      response.json(reply);
    };
  express()
    .use(express.json())
    .put('/api/attempts/:attempt/answers', answer({}, 0))
    .post('/exams/:exam/launch', answer({ attempt_id: 1, token: 'none' }, 1))
    .post(
      '/api/attempts/:attempt/begin',
      answer({ state: 'running', questions: JSON.parse(QUESTIONS) as unknown }, 0),
    )
    .post('/api/attempts/:attempt/submit', answer({}, 2))
    .get('/unfinished', async (_request, response) =>
      response.json(await queue.getJobCountByTypes('waiting', 'active')),
    )
    .listen(Number(PORT), '127.0.0.1', () => console.log('The floor is running.'));
} else {
  await backend
    .createWorker('attempts', () => Promise.resolve(), { concurrency: 32 })
    .waitUntilReady();
  console.log('The floor is working.');
}
