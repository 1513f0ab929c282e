// Words as `foldText` leaves them. In each list of headings the best comes first.

function words(list: string): string[] {
  return list.split(',').map((word) => word.trim());
}

export const headings = {
  date: words(`transaction date, trans date, txn date, tran date, date of transaction, purchase date, started date,
    belegdatum, umsatzdatum, transaktionsdatum, transactiedatum, date operation, date de l operation, date d operation,
    dateop, fecha operacion, fecha de operacion, f operacion, data operazione, data operacji, data transakcji,
    date, datum, fecha, data, dato, booking date, posting date, posted date, post date, date posted, date processed,
    completed date, buchungstag, buchungsdatum, buchung, boekdatum, boekingsdatum, date de comptabilisation,
    data contabile, bokforingsdag, bokforingsdatum, bokforingsdato, bokfort, kirjauspaiva, paivamaara, posted, created,
    datetime`),
  valueDate:
    words(`value date, wertstellung, valutadatum, valuta, wert, date de valeur, date valeur, fecha valor,
    f valor, data valuta, data valor, rentedatum, valutadag, rentedato, arvopaiva, time, timestamp`),
  amount:
    words(`net amount, amount, transaction amount, billing amount, amount total, net, betrag, buchungsbetrag, umsatz, montant,
    importe, importo, bedrag, transactiebedrag, belopp, beløp, beløb, kwota, castka, maara, summa, osszeg, montante,
    netto, objem, tutar, amt, valor, value, debit credit, credit debit`),
  debit:
    words(`debit, debits, withdrawal, withdrawals, withdrawn, paid out, money out, funds out, outflow, out, dr, spent,
    expense, expenses, charges, payments, soll, belastung, lastschrift, ausgang, ausgaben, debe, cargo, cargos, debito, debitos, addebiti,
    addebito, uscite, dare, af, debet, uttag, ut, ut fra konto, ut av konto, obciazenia, saida`),
  credit:
    words(`credit, credits, deposit, deposits, paid in, money in, funds in, inflow, in, cr, received, income, receipts,
    lodgements, haben, gutschrift, eingang, einnahmen, haber, abono, abonos, credito, creditos, accrediti, accredito,
    entrate, avere, bij, kredit, insattning, inn, inn pa konto, uznania, entrada`),
  payee:
    words(`payee, payee name, merchant, merchant name, counterparty, counter party, counterparty name, partner name,
    beneficiary, recipient, name, auftraggeber empfanger, empfanger auftraggeber, auftraggeber begunstigter,
    begunstigter auftraggeber, beguenstigter zahlungspflichtiger, begunstigter zahlungspflichtiger,
    name zahlungsbeteiligter, zahlungsempfanger in, zahlungsempfanger, empfanger, partnername, naam omschrijving,
    naam tegenpartij, naam, beneficiaire, beneficiario, mottagare, saaja maksaja, odbiorca`),
  /** Where a file names both parties, the recipient of money in is the account's owner. */
  payer: words(
    'payer, payer name, sender, zahlungspflichtige r, zahlungspflichtiger, avsandare, afsender, maksaja',
  ),
  recipient: words(
    'payee, payee name, recipient, beneficiary, zahlungsempfanger in, zahlungsempfanger, empfanger, mottagare',
  ),
  description:
    words(`description, transaction description, details, transaction details, narrative, narration,
    particulars, verwendungszweck, beschreibung, buchungstext, umsatztext, libelle, libelle operation, label, concepto,
    descripcion, descrizione, causale, descricao, historico, lancamento, omschrijving, mededelingen, mededeling,
    avisierungstext, selitys, beskrivning, beskrivelse, forklaring, text, tekst, rubrik, opis, tytuł, viesti, memo, payment reference,
    reference, transaction`),
  /** Beside one of these, a plain "Name" is the account's owner. */
  otherParty: words('naam tegenpartij, counterparty name, nom contrepartie'),
  /** People edit these between two exports. */
  annotation: words('notes, note, notes and tags, remarks, comment, comments, notiz, kommentar'),
  category: words('category, kategorie, categorie, categoria, kategori, kategoria'),
  currency: words(
    'currency, ccy, currency code, wahrung, waehrung, devise, moneda, divisa, moeda, munt, valuta, waluta, mena',
  ),
  account: words(
    `account, account name, bank account, auftragskonto, iban auftragskonto, rekening, iban bban, posted account`,
  ),
  /** These name the other party's account when they come after the payee. */
  anyAccount:
    words(`account number, account no, kontonummer, konto, iban, rekeningnummer, compte, numero de compte,
    cuenta, conto, conta`),
  id: words(`transaction id, trans id, txn id, transaction number, transaction no, transaction reference, fitid,
    reference number, reference no, ref no, bank reference, unique id, transaktions id, transaktionsnummer,
    transaktionscode, transactie id, volgnr, numero de transaction, id de transaccion, identificador, arkistointitunnus,
    id transakce, id pohybu, nr transakcji, transferwise id, id`),
  card: words('card no, card number'),
  declineReason: words('decline reason, declined reason'),
  status: words('status, state, statut, etat, estado, stato, contabilizzazione, info'),
  type: words('type, transaction type, typ, tipo, umsatztyp'),
  direction:
    words(`debit credit, credit debit, dr cr, cr dr, d c, c d, af bij, soll haben, s h, sens, direction, in out,
    debit credit indicator, credit debit indicator, income expense, soll haben kennzeichen`),
  fee: words('fee, fees, gebuhr, gebuhren, frais, comision, commissione, kosten, avgift, opłata'),
  net: words('net, net amount, netto'),
};

export const dateWord = /\b(date|fecha|data|dato)\b|datum\b/;
export const amountWord = /\b(amount|amt|betrag|montant|importe|importo|bedrag|belopp|kwota|valor)\b/;
/** Heads a column that holds nothing but spending, as in a household's own sheet. */
export const spendingHeading =
  /^(costs?|spent|spending|expenses?|price|paid|ausgaben?|kosten|depenses?|gastos?|spesa)$/;
export const balanceWord = /balance|\bbal\b|saldo|solde|kontostand|disponible|^guthaben$/;
export const descriptionWord =
  /^vwz ?\d+$|\b(descri\w+|details?|narrative|libelle|omschrijving|opis|remarks|memo)\b|^verwendungszweck|^buchungstext/;
/** Marks a column of money that is not what the account was charged. */
export const otherMoneyWord =
  /\b(foreign|original|orig|local|fee|fees|tax|vat|limit|rate|card|type|number|available|outstanding|remaining|running|cumulative)\b|fremd|ursprung|origin|\b(data|fecha)\b/;
/** Headings of health and habit exports, some of which also have a date and an "Amount". */
export const notBankWord =
  /\b(calories|kcal|steps|distance|heart|mood|units?|dose|dosage|metric|sleep|weight|servings?|food|exercise|reps|ml|mg|oz|kg)\b/;
/** Headings found, in this order, only in exports of cards that write purchases as positive amounts. */
export const positiveChargeHeadings = [
  'card member',
  'appears on your statement as',
  'purchased by',
  'date processed',
  'clearing date, merchant',
  'trans date, post date, amount, category',
].map(words);
export const cardRepayment =
  /\bpayment\b.*\bthank ?you\b|\bpayment received$|^pagamento recebido$|^directpay (full|minimum)|\b(zahlung|uberweisung) erhalten\b.*\bdank\b|\bpaiement\b.*\bmerci\b|\bbedankt voor uw betaling\b/;

export const debitWords = new Set(
  words(`debit, dr, d, db, dbit, debet, debito, af, s, soll, out, withdrawal, expense, purchase, sale, fee, ausgang,
    belastung, cargo, addebito`),
);
export const creditWords = new Set(
  words(`credit, cr, c, k, crdt, kredit, credito, bij, h, haben, in, deposit, income, refund, eingang, gutschrift, abono,
    accredito`),
);

export const unbookedStatus =
  /^((payment|transaction|transfer|card|umsatz) )?(pending|processing|scheduled|authori[sz]ation|reverted|declined|rejected|refused|failed|denied|expired|void(ed)?|cancell?ed|vorgemerkt|offen|ausstehend|storniert|abgelehnt|fehlgeschlagen|ruckgangig gemacht|en attente|(annule|refuse|rejete)e?|pendiente|pendente|(rechazad|cancelad|revertid|recusad|annullat|rifiutat)[oa]|in attesa|in sospeso|non contabilizzato|venter|slettet|in behandeling|geannuleerd|geweigerd|reserv\w+)$/;
export const balanceLabel =
  /^((opening|closing|beginning|starting|ending|previous|final|available|ledger|current) balance|balance( (brought|carried) forward| [bc] f)?|(brought|carried) forward|(anfangs|end|schluss)saldo|(alter |neuer )?kontostand|s ?a ?l ?d ?o( anterior| inicial| final| iniziale| finale| do dia)?|(ancien |nouveau )?solde( initial| final)?|(begin|eind)saldo|(ingaende|utgaende) (saldo|balans)|likutis \w+|apyvarta)( (as of|as at|on|am|vom|au|al))?[\d ]*$/;
export const accountLabel =
  /^(account( (number|no|name|details for))?|iban|(giro|spar|tagesgeld|extra )?konto|kontonummer|tagesgeld|(kredit)?karte|(numero de )?compte|(numero de )?cuenta|conto|rekening(nummer)?)$/;
/** PayPal's heading over Debit, Credit or Memo. */
export const balanceImpact = 'balance impact';
/** Headings of Revolut, whose amounts never include the fee. */
export const feeOnTopHeadings = words('started date, datum des beginns');
