/** What a person does on one device during the chaos, and the record of what they were told. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Hang } from './device.ts';

const importPatienceMs = 180_000;

export function createWorkload(device, random) {
  /** For each entry's tag, the texts that it may have now. Null stands for no entry. */
  const textsByTag = new Map();
  const idByTag = new Map();
  const statements = [];
  const counts = { acknowledged: 0, failed: 0, imports: 0, interruptedImports: 0 };

  /** An acknowledged write leaves one outcome. A failed one may or may not have happened. */
  function note(tag, text, answer) {
    counts[answer ? 'acknowledged' : 'failed']++;
    textsByTag.set(tag, answer ? [text] : [...(textsByTag.get(tag) ?? [null]), text]);
  }

  async function edit() {
    const text = `text ${random.id()}`;
    if (idByTag.size === 0 || random.percent(50)) {
      const tag = `${device.name}-${textsByTag.size}`;
      const answer = await device.request('POST', '/journal', { date: '2026-01-15', text, tags: [tag] });
      if (answer) idByTag.set(tag, answer.id);
      return note(tag, text, answer);
    }
    const [tag, id] = random.pick([...idByTag]);
    if (random.percent(70)) note(tag, text, await device.request('PATCH', `/journal/${id}`, { text }));
    else {
      note(tag, null, await device.request('DELETE', `/journal/${id}`));
      idByTag.delete(tag);
    }
    // A write that failed may still be on its way, and could land after a later one.
    if (textsByTag.get(tag).length > 1) idByTag.delete(tag);
  }

  function newStatement() {
    const account = `${device.name}-${statements.length}`;
    const rows = 200 + random.below(3_000);
    const file = join(device.scratch, `${account}.csv`);
    const lines = Array.from({ length: rows }, (_, index) => `2026-01-15,Shop ${index},-${index + 1}.00\n`);
    writeFileSync(file, `Date,Description,Amount\n${lines.join('')}`);
    statements.push({ account, rows, file, isImported: false });
    return statements.at(-1);
  }

  /** Runs the last import again if it failed, and otherwise a new one. */
  async function importStatement() {
    const statement = statements.find(({ isImported }) => !isImported) ?? newStatement();
    const args = ['import', statement.file, '--account', statement.account, '--currency', 'EUR'];
    const ended = await Promise.race([device.run(...args), sleep(importPatienceMs, null, { ref: false })]);
    if (!ended) throw new Hang(`The import of ${statement.account} did not end`);
    statement.isImported = ended.code === 0;
    counts[statement.isImported ? 'imports' : 'interruptedImports']++;
    return ended;
  }

  return {
    textsByTag,
    statements,
    counts,
    edit,
    importStatement,
    sync: () => device.request('POST', '/mesh/sync'),
  };
}
