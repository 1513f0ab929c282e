import autocannon from 'autocannon';
import { refusalStatuses, timeoutSeconds, type Plan, type Workload } from './workloads.ts';

export interface Outcome {
  servedMs: number[];
  refusedMs: number[];
  /** Any other status, and requests with no answer. */
  failures: number;
  seconds: number;
}

export async function drive({ users, perSecond }: Workload, { url, requests }: Plan): Promise<Outcome> {
  const servedMs: number[] = [];
  const refusedMs: number[] = [];
  const startedAt = performance.now();
  let endedAt = startedAt;
  let sent = 0;
  const options: autocannon.Options = {
    url,
    connections: users,
    amount: requests.length,
    connectionRate: perSecond,
    timeout: timeoutSeconds,
    bailout: users,
    requests: [{ setupRequest: (defaults) => ({ ...defaults, ...requests[sent++ % requests.length] }) }],
  };
  await new Promise((resolve, reject) => {
    const run = autocannon(options, (error, result) => (error ? reject(error) : resolve(result)));
    run.on('response', (_client, status, _bytes, ms) => {
      endedAt = performance.now();
      if (status >= 200 && status < 300) servedMs.push(ms);
      else if (refusalStatuses.includes(status)) refusedMs.push(ms);
    });
  });
  const failures = requests.length - servedMs.length - refusedMs.length;
  return { servedMs, refusedMs, failures, seconds: (endedAt - startedAt) / 1000 };
}
