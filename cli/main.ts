import { CommanderError } from 'commander';
import { explainFullDisk, hasCode, messageOf } from '../lib/errors.ts';
import { withTrace } from '../lib/trace.ts';
import { Interrupted } from './interrupt.ts';
import { printable, showProgress } from './output.ts';
import { createProgram } from './program.ts';

async function run(): Promise<number> {
  try {
    await withTrace(() => createProgram().parseAsync());
    return 0;
  } catch (error) {
    showProgress('');
    // Commander has printed its own message, and a reader that leaves early, as `head` does, is no failure.
    if (error instanceof CommanderError) return error.exitCode;
    if (hasCode(error, 'EPIPE')) return 0;
    console.error(`shenasctl: ${messageOf(explainFullDisk(error)).split('\n').map(printable).join('\n')}`);
    return error instanceof Interrupted ? error.exitCode : 1;
  }
}

// A failed write reaches its own callback; without a listener it would also crash the process.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
const exitCode = await run();
// pm2's client and abandoned calls keep timers alive, so the process has to be ended, but not before its output.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))),
);
process.exit(exitCode);
