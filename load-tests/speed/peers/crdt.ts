/** Times one document's encoding and a new one's loading, in memory: no disk, socket or start of a process. */
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { heartRates } from '../inputs.ts';

const [peersFolder, name, count] = process.argv.slice(2);
const load = createRequire(join(peersFolder, 'package.json'));

function withYjs(rows, wrap) {
  const Y = load('yjs');
  const [holder, newcomer] = [new Y.Doc(), new Y.Doc()];
  holder.getArray('rows').push(rows.map((row) => wrap(row, Y)));
  return {
    encode: () => Y.encodeStateAsUpdate(holder),
    apply: (bytes) => Y.applyUpdate(newcomer, bytes),
    read: () => newcomer.getArray('rows').toJSON(),
  };
}

function withAutomerge(rows) {
  const Automerge = load('@automerge/automerge');
  // A plain string would be collaborative text, with an operation for each character.
  const plain = rows.map((row) => ({ ...row, source: new Automerge.ImmutableString(row.source) }));
  const holder = Automerge.from({ rows: plain });
  let newcomer;
  return {
    encode: () => Automerge.save(holder),
    apply: (bytes) => (newcomer = Automerge.load(bytes)),
    read: () => newcomer.rows,
  };
}

const { encode, apply, read } = {
  'Yjs, a map for each row': (rows) => withYjs(rows, (row, Y) => new Y.Map(Object.entries(row))),
  'Yjs, rows as plain values': (rows) => withYjs(rows, (row) => row),
  Automerge: withAutomerge,
}[name](heartRates(Number(count)));

const [start, cpuBefore] = [performance.now(), process.cpuUsage()];
const bytes = encode();
apply(bytes);
const wall = (performance.now() - start) / 1000;
const { user, system } = process.cpuUsage(cpuBefore);
const rows = read();
const answer = [rows.length, rows.reduce((sum, { value }) => sum + value, 0)];
console.log(JSON.stringify({ wall, cpu: (user + system) / 1e6, bytes: bytes.length, answer }));
