import { analyseStore, findingToInsight } from '../../lib/insights.ts';
import { explainNothing } from '../../lib/sdk/insights/index.ts';
import type { JsonOption } from '../arguments.ts';
import { withStack } from '../connect.ts';
import { counted, print, printJson } from '../output.ts';

export async function insights({ json }: JsonOption): Promise<void> {
  const analysis = await withStack(analyseStore);
  const found = analysis.findings.map(findingToInsight);
  if (json) return printJson(found);
  if (found.length === 0) return print(explainNothing(analysis));
  for (const { text, n } of found) await print(`${text} (${counted(n, 'day')})`);
  await print('');
  await print(
    `${found.length} of ${counted(analysis.tests, 'comparison')} stood out. They are associations, and do not show what causes what.`,
  );
}
