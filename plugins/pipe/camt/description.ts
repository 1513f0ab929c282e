import { addDecimals } from '@shenas/sdk/tables';
import { partAmount, signedAmount } from './amounts.ts';
import { findAll, textAt, tidy, type Element } from './elements.ts';

export interface Description {
  payee: string | null;
  notes: string | null;
}

/** A batch stays one transaction, as on the account, so a statement with its details matches one without. */
export function describeEntry(entry: Element, note: (message: string) => void): Description {
  const parts = [...findAll(entry, 'NtryDtls/TxDtls'), ...findAll(entry, 'TxDtls')];
  const summary = textAt(entry, 'AddtlNtryInf');
  const parties = parts.map((part) => otherParty(part, entry));
  const party = new Set(parties).size === 1 ? parties[0] : undefined;
  if (parts.length <= 1) {
    const purpose = parts[0] && purposeOf(parts[0]);
    const [payee = null, ...rest] = new Set([party, purpose, summary].filter((text) => text !== undefined));
    return { payee, notes: rest.join('; ') || null };
  }
  const amounts = parts.map((part) => partAmount(part, entry));
  if (amounts.every((amount) => amount !== undefined)) {
    const [sum, booked] = [amounts.reduce(addDecimals), signedAmount(entry)];
    if (sum !== booked)
      note(`The parts of the batch on line ${entry.line} add up to ${sum}; the booked ${booked} was taken.`);
  }
  const listed = parts.map((part, index) =>
    [amounts[index], parties[index], purposeOf(part)].filter(Boolean).join(' '),
  );
  return { payee: party ?? summary ?? null, notes: listed.filter(Boolean).join('; ') || null };
}

/** A reversal keeps the roles of the payment that it undoes. From version 7 a name is wrapped in `Pty`. */
function otherParty(part: Element, entry: Element): string | undefined {
  const isDebit = (textAt(part, 'CdtDbtInd') ?? textAt(entry, 'CdtDbtInd')) === 'DBIT';
  const isReversal = /^(true|1)$/.test(textAt(entry, 'RvslInd') ?? '');
  const role = isDebit === isReversal ? 'Dbtr' : 'Cdtr';
  const paths = [role, `Ultmt${role}`].flatMap((party) =>
    ['Nm', 'Pty/Nm', 'Agt/FinInstnId/Nm'].map((name) => `RltdPties/${party}/${name}`),
  );
  return textAt(part, ...paths);
}

function purposeOf(part: Element): string | undefined {
  const lines = findAll(part, 'RmtInf/Ustrd').map(({ text }) => text);
  return (
    tidy(lines.join(' ')) ||
    textAt(part, 'RmtInf/Strd/AddtlRmtInf', 'AddtlTxInf', 'RmtInf/Strd/CdtrRefInf/Ref')
  );
}
