/** The child of jobs.ts: it does one job. */
import type { Plugin } from '../../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../../lib/errors.ts';
import { errorToFailure, type FromChild, type Job, type ToChild } from './jobs.ts';
import { openModel } from './models/model.ts';
import type { Row } from './tables.ts';

const queries: PromiseWithResolvers<Row[]>[] = [];
const send = (message: FromChild): void => void process.send?.(message);

function query(sql: string): Promise<Row[]> {
  const answer = Promise.withResolvers<Row[]>();
  send({ query: queries.push(answer) - 1, sql });
  return answer.promise;
}

async function perform(plugin: Plugin, job: Job): Promise<unknown> {
  const model = await openModel(plugin);
  if (job.kind === 'task') return model.task(job.start);
  const data = { query, today: job.today };
  return job.kind === 'update' ? model.update(data, job.shared, job.seed) : model.outlook(data, job.shared);
}

process.on('message', (message: ToChild) => {
  if ('rows' in message) queries[message.query]?.resolve(message.rows);
  else if ('failure' in message) {
    queries[message.query]?.reject(new ShenasError(message.failure.kind, message.failure.message));
  } else {
    perform(message.plugin, message.job).then(
      (result) => send({ result }),
      (error: unknown) => send({ failure: errorToFailure(error) }),
    );
  }
});
process.on('disconnect', () => process.exit());
