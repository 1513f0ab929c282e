import assert from 'node:assert/strict';
import { loadavg } from 'node:os';
import { storeHeartRates, table } from '../heart-rates.ts';
import { heartRates } from '../inputs.ts';
import { sum, timed } from '../measure.ts';
import { peerScript, peersFolder, runPeer } from '../peers.ts';
import { printFigure, printRatio, printTimes } from '../report.ts';
import { numbersOf, withStack } from '../stack.ts';

/** Automerge takes minutes for more, and only its bytes a row are compared. */
const mostAutomergeRows = 100_000;
const answerOf = (rows) => [rows.length, sum(rows.map(({ value }) => value))];

async function joinAndSync(holder, newcomer, rows) {
  await storeHeartRates(holder, rows);
  const ticket = (await holder.succeed('device', 'invite')).trim();
  const timing = await timed(async () => {
    await newcomer.succeed('device', 'join', ticket);
    await newcomer.succeed('mesh', 'sync');
  });
  assert.deepEqual(await numbersOf(newcomer, `SELECT count(), sum(value) FROM ${table}`), answerOf(rows));
  const [peer] = JSON.parse(await newcomer.succeed('mesh', 'status', '--json')).peers;
  return { ...timing, bytes: peer.bytesSent + peer.bytesReceived };
}

async function catchUpWith(folder, name, rows) {
  const args = ['--max-old-space-size=8192', peerScript('crdt.ts'), peersFolder, name, String(rows.length)];
  const { answer, ...timing } = JSON.parse(await runPeer(folder, process.execPath, ...args));
  assert.deepEqual(answer, answerOf(rows));
  return { ...timing, load: loadavg()[0] };
}

export const catchUp = {
  title: 'a new device gets the heart-rate rows, beside Yjs and Automerge',
  needs: ['npm-packages.txt'],
  async run({ folder, runs, sized }) {
    const rows = heartRates(sized(1e6));
    const ours = [];
    const theirs = { 'Yjs, a map for each row': [], 'Yjs, rows as plain values': [] };
    for (let run = 0; run < runs; run++) {
      ours.push(await withStack((holder) => withStack((newcomer) => joinAndSync(holder, newcomer, rows))));
      for (const name in theirs) theirs[name].push(await catchUpWith(folder, name, rows));
    }
    printTimes(`shenas, ${rows.length.toLocaleString('en')} rows`, ours);
    for (const [name, timings] of Object.entries(theirs)) {
      printTimes(name, timings);
      printRatio('times as fast', timings, ours, { atLeast: 5 });
      printFigure('bytes a row', [timings[0].bytes / rows.length]);
    }
    const fewer = rows.slice(0, mostAutomergeRows);
    const atMost = (await catchUpWith(folder, 'Automerge', fewer)).bytes / fewer.length;
    printFigure(`bytes a row, Automerge with ${fewer.length.toLocaleString('en')} rows`, [atMost]);
    const bytesARow = ours.map(({ bytes }) => bytes / rows.length);
    printFigure('bytes a row, shenas', bytesARow, { atMost });
  },
};
