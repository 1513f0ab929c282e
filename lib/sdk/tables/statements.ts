import type { FileContext } from '../pipe.ts';
import { likelyCurrency } from './currencies.ts';

type Choices = Pick<FileContext, 'options' | 'note'>;

/** The account is part of the key, so it never comes from the file's name: a renamed copy must add nothing. */
export function statementAccount(stated: string | undefined, { options, note }: Choices): string {
  const account = options.account ?? stated ?? 'bank';
  if (!options.account) note(`Account: ${account}; --account gives it another name.`);
  return account;
}

/** What the statement says comes first, then the option, then the time zone's currency. */
export function statementCurrency(
  stated: string | undefined,
  { options, note }: Choices,
  sharedSign = '',
): string {
  const asked = options.currency?.toUpperCase();
  const currency = stated ?? asked ?? likelyCurrency(options.timezone, sharedSign);
  if (!stated && !asked)
    note(`The statement names no currency, so ${currency} was taken; --currency changes that.`);
  if (stated && asked && stated !== asked) note(`The statement is in ${stated}, so --currency was not used.`);
  return currency;
}

/** Numbers equal rows from 1. With that number in the key, twins both stay and a second import adds none. */
export function createOccurrenceCounter(): (identity: object) => number {
  const countByIdentity = new Map<string, number>();
  return (identity) => {
    const key = JSON.stringify(identity);
    const occurrence = (countByIdentity.get(key) ?? 0) + 1;
    countByIdentity.set(key, occurrence);
    return occurrence;
  };
}
