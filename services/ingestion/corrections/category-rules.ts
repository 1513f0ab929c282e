/** A rule gives a category to every payee that holds its text, in any case. */
import type { Params, Result } from '../../../lib/contracts/index.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { quoteText, requireTable, writeManual, type Tables } from './tables.ts';

type Rules = Result<'ingestion.listCategoryRules'>;

const table = 'canonical.category_rules';

export async function listCategoryRules(tables: Tables): Promise<Rules> {
  await requireTable(tables, table, 'finance');
  return tables.select(`
    SELECT text, category, coalesce(sum(payments), 0)::INTEGER AS matches FROM ${table}
    LEFT JOIN (SELECT lower(payee) AS payee, count(*) AS payments FROM metrics.transactions GROUP BY ALL)
      ON contains(payee, lower(text))
    GROUP BY text, category ORDER BY lower(text)`);
}

export async function setCategoryRule(
  tables: Tables,
  rule: Params<'ingestion.setCategoryRule'>,
): Promise<Rules> {
  const respelt = (await findRules(tables, rule.text)).filter(({ text }) => text !== rule.text);
  await writeManual(tables, { put: [{ table, row: rule }], remove: respelt.map((row) => ({ table, row })) });
  return listCategoryRules(tables);
}

export async function deleteCategoryRule(tables: Tables, text: string): Promise<Rules> {
  const found = await findRules(tables, text);
  if (found.length === 0)
    throw new ShenasError('not-found', `No rule has the text "${text}". \`shenasctl rule list\` shows them.`);
  await writeManual(tables, { remove: found.map((row) => ({ table, row })) });
  return listCategoryRules(tables);
}

async function findRules(tables: Tables, text: string): Promise<{ text: string }[]> {
  await requireTable(tables, table, 'finance');
  return tables.select(`SELECT text FROM ${table} WHERE lower(text) = lower(${quoteText(text)})`);
}
