import { InputError } from '@shenas/sdk';
import { cutOffError, quoteCell } from '@shenas/sdk/tables';
import type { Tag } from './markup.ts';

export interface Entry {
  line: number;
  fields: Map<string, Tag>;
}

export interface Statement {
  accountId?: string;
  accountType?: string;
  currency?: string;
  entries: Entry[];
}

const statementTags = new Set(['STMTRS', 'CCSTMTRS', 'INVSTMTRS']);
const listEnds = new Set(['BANKTRANLIST', 'STMTTRNP', 'LEDGERBAL', 'OFX', ...statementTags]);
const entryEnds = new Set(['STMTTRN', 'INVBANKTRAN', ...listEnds]);

/** Every statement in the file, which may be several OFX documents joined together. */
export function collectStatements(tags: Tag[]): Statement[] {
  assertWhole(tags);
  const statements: Statement[] = [];
  let entry: Entry | undefined;
  let parent = '';
  let isInList = false;
  for (const tag of tags) {
    if (entryEnds.has(tag.name)) entry = undefined;
    if (listEnds.has(tag.name)) isInList = tag.name === 'BANKTRANLIST' && !tag.closing;
    if (tag.closing) continue;
    if (statementTags.has(tag.name)) statements.push({ entries: [] });
    const statement = statements.at(-1);
    if (!statement) continue;
    if (tag.name === 'STMTTRN') {
      entry = { line: tag.line, fields: new Map() };
      statement.entries.push(entry);
    } else if (!tag.text) {
      parent = tag.name;
    } else if (entry) {
      addField(entry, tag, parent);
    } else if (tag.name === 'TRNAMT' && isInList) {
      throw new InputError(
        `Line ${tag.line}: an amount stands outside any <STMTTRN>`,
        'Download the statement again',
      );
    } else if (tag.name === 'ACCTID') {
      // Another account's list within the same statement.
      if (statement.entries.length > 0 && statement.accountId && parent.endsWith('ACCTFROM'))
        statements.push({ accountId: tag.text, currency: statement.currency, entries: [] });
      else statement.accountId ??= tag.text;
    } else if (tag.name === 'ACCTTYPE') {
      statement.accountType ??= tag.text.toUpperCase();
    } else if (tag.name === 'CURDEF') {
      if (statement.entries.length > 0 && statement.currency)
        statements.push({ currency: tag.text, entries: [] });
      else statement.currency = tag.text;
    }
  }
  if (statements.length > 0) return statements;
  const message = tags.find(({ name, text }) => name === 'MESSAGE' && text)?.text;
  throw new InputError(
    `The OFX file holds no statement${message ? `; the bank's message is ${quoteCell(message)}` : ''}`,
    'Download the statement again',
  );
}

function addField(entry: Entry, tag: Tag, parent: string): void {
  // Under ORIGCURRENCY the amount has been converted already; under CURRENCY it has not.
  if (tag.name === 'CURSYM' && parent === 'ORIGCURRENCY') return;
  if (!entry.fields.has(tag.name)) entry.fields.set(tag.name, tag);
  else if (tag.name === 'TRNAMT') {
    throw new InputError(`Line ${tag.line}: a transaction has two amounts`, 'Download the statement again');
  }
}

function assertWhole(tags: Tag[]): void {
  const roots = tags.filter(({ name }) => name === 'OFX');
  if (roots.length === 0 || roots.filter(({ closing }) => closing).length * 2 < roots.length) {
    throw cutOffError('it does not end with </OFX>');
  }
}
