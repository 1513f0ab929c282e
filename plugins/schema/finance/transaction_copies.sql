-- Every source's transaction, with the one that stands for it. docs/overlap.md states the rules in words.
-- Rows are numbered through lists, since a window over thousands of small partitions takes ten times as long.

-- A ledger is what one source holds under one account name. Two rows of one ledger are never copies.
WITH ledgers AS (
  SELECT source, account AS given, coalesce(alias.name, account) AS name,
    row_number() OVER (PARTITION BY coalesce(alias.name, account) ORDER BY place, alias.name IS NOT NULL, account) AS ledger,
    count(*) OVER (PARTITION BY coalesce(alias.name, account)) = 1 AS is_alone
  FROM (SELECT DISTINCT source, account FROM canonical.transactions)
  JOIN metrics.finance_source_order USING (source)
  LEFT JOIN (SELECT account, name FROM canonical.account_aliases) AS alias USING (account)
),
entries AS MATERIALIZED (
  SELECT entry.source, id, date, amount, currency, payee, name AS account, ledger, is_alone
  FROM canonical.transactions AS entry
  JOIN ledgers ON ledgers.source = entry.source AND given IS NOT DISTINCT FROM entry.account
),
-- Most accounts have one ledger, and so no copies to look for.
named AS MATERIALIZED (
  SELECT source, id, date, account, ledger, 1::BIGINT << (ledger % 62) AS ledger_bit,
    concat(amount, '/', currency, '/', account) AS charge, coalesce(left(lower(payee), 4), '') AS stem
  FROM entries WHERE NOT is_alone
),
-- Equal amounts of one account and day pair off one to one, those with like payees first: twin fares both stay.
stems AS (SELECT charge, date, stem, bit_count(bit_or(ledger_bit)) AS alike FROM named GROUP BY ALL),
numbered AS MATERIALIZED (
  SELECT * EXCLUDE (twins), unnest(twins).id AS id, generate_subscripts(twins, 1) AS occurrence
  FROM (
    SELECT source, account, ledger, ledger_bit, charge, date,
      list_sort(list({'unlike': -coalesce(alike, 0), 'stem': stem, 'id': id})) AS twins
    FROM named LEFT JOIN stems USING (charge, date, stem) GROUP BY ALL
  )
),
paired AS MATERIALIZED (
  SELECT account, charge, date, occurrence, min(ledger) AS ledger, bit_or(ledger_bit) AS ledger_bits,
    arg_min(source, ledger) AS source, arg_min(id, ledger) AS id
  FROM numbered GROUP BY account, charge, date, occurrence
),
-- One file gives the day of purchase and another the day of booking. So a row that another ledger lacks, on a day
-- which that ledger covers, pairs with its like up to three days off. Statements that only adjoin cover no common day.
covered AS (
  SELECT account, ledger, date + unnest(range(if(next_date - date <= 14, next_date - date, 1)))::INTEGER AS date
  FROM (
    SELECT account, ledger, unnest(dates) AS date, unnest(dates[2:]) AS next_date
    FROM (SELECT account, ledger, list_sort(list(DISTINCT date)) AS dates FROM named GROUP BY account, ledger)
  )
),
unpaired AS MATERIALIZED (
  SELECT paired.*, covered.ledger AS lacking FROM paired JOIN covered USING (account, date)
  WHERE ledger_bits & (1::BIGINT << (covered.ledger % 62)) = 0
),
nearest AS MATERIALIZED (
  SELECT one.source, one.id, one.ledger,
    min({'days': abs(other.date - one.date), 'turns': abs(other.occurrence - one.occurrence), 'date': other.date,
      'ledger': other.ledger, 'source': other.source, 'id': other.id}) AS mate
  FROM (SELECT *, date + unnest([-3, -2, -1, 1, 2, 3]) AS near_date FROM unpaired) AS one
  JOIN unpaired AS other ON other.date = near_date AND other.charge = one.charge
    AND other.ledger = one.lacking AND other.lacking = one.ledger
  WHERE one.ledger_bits & other.ledger_bits = 0
  GROUP BY one.source, one.id, one.ledger
),
shifted AS (
  SELECT one.source, one.id, other.source AS mate_source, other.id AS mate_id
  FROM nearest AS one JOIN nearest AS other ON other.source = one.mate.source AND other.id = one.mate.id
    AND other.mate.source = one.source AND other.mate.id = one.id
  WHERE other.ledger - one.ledger < 0
)
SELECT own.source, own.id, coalesce(mate_source, paired.source) AS standing_source,
  coalesce(mate_id, paired.id) AS standing_id, own.ledger AS preference, own.account
FROM numbered AS own
JOIN paired ON paired.charge = own.charge AND paired.date IS NOT DISTINCT FROM own.date
  AND paired.occurrence = own.occurrence AND paired.account IS NOT DISTINCT FROM own.account
LEFT JOIN shifted ON shifted.source = paired.source AND shifted.id = paired.id
UNION ALL
SELECT source, id, source, id, ledger, account FROM entries WHERE is_alone
