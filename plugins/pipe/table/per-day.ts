import { InputError } from '@shenas/sdk';
import { foldText } from '@shenas/sdk/tables';
import type { Reading, Series } from './columns.ts';
import { toSnakeCase } from './names.ts';
import { levelWord, neitherWord, tallyWord } from './vocabulary.ts';

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const rules = {
  sum: { done: 'added up', label: 'Add them up', apply: sum },
  mean: { done: 'averaged', label: 'Average them', apply: (values: number[]) => sum(values) / values.length },
  last: {
    done: 'reduced to the last',
    label: 'Keep the last',
    apply: (values: number[]) => values.at(-1) ?? NaN,
  },
  any: { done: 'read as yes if any is', label: '', apply: (values: number[]) => Number(values.includes(1)) },
};
type Rule = keyof typeof rules;
const choosable = ['sum', 'mean', 'last'] as const;

/** One value for each day that has any. `dates` has one for each of the series' values. */
export function valuesByDay(series: Series, dates: string[], reading: Reading): Map<string, number> {
  const filled = series.values.flatMap((value, row) =>
    value === null ? [] : [{ date: dates[row] ?? '', value }],
  );
  const days = Array.from(
    Map.groupBy(filled, ({ date }) => date),
    ([date, some]) => ({
      date,
      values: some.map(({ value }) => value),
    }),
  );
  const crowded = days.filter(({ values }) => values.length > 1);
  const rule = crowded.length === 0 ? 'last' : ruleFor(series, crowded, reading);
  if (crowded.length > 0) {
    const { metric } = series;
    reading.note(
      `Several values of ${metric} in a day were ${rules[rule].done}; --per-day ${metric}=sum, =mean or =last changes that.`,
    );
  }
  return new Map(days.map(({ date, values }) => [date, tidy(rules[rule].apply(values))]));
}

/** Without the binary noise of 0.1 + 0.2. */
function tidy(value: number): number {
  return Number(value.toPrecision(15));
}

function ruleFor(series: Series, crowded: { date: string; values: number[] }[], { options }: Reading): Rule {
  const given = new Map(
    (options.perDay ?? '').split(',').map((part) => {
      const [rule, metric = ''] = part.split('=').toReversed();
      return [toSnakeCase(metric), choosable.find((each) => each === rule)];
    }),
  );
  // A row that was pasted twice looks just like this.
  const areRepeats = crowded.every(({ values }) => new Set(values).size === 1);
  const implied = impliedRule(series);
  const rule =
    given.get(series.metric) ??
    given.get('') ??
    (implied === 'sum' && areRepeats ? undefined : implied) ??
    given.get('others');
  if (rule) return rule;
  const { date = '', values = [] } = crowded[0] ?? {};
  throw new InputError(
    `${series.metric} has ${values.length} values on ${date}, and a day holds one`,
    `Pass --per-day sum, mean or last; or by column, such as --per-day ${series.metric}=sum,others=mean`,
    'perDay',
    {
      text: `${series.metric} has ${values.length} values on ${date}. What should such a day hold, in the columns whose heading does not tell?`,
      choices: choosable.map((name) => ({
        value: `others=${name}`,
        label: `${rules[name].label}: ${Number(rules[name].apply(values).toFixed(2))}`,
      })),
      preview: [],
    },
  );
}

function impliedRule({ metric, kind }: Series): Rule | undefined {
  const words = foldText(metric);
  if (kind === 'answer') return 'any';
  if (neitherWord.test(words)) return undefined;
  if (kind === 'percent' || levelWord.test(words)) return 'mean';
  return tallyWord.test(words) ? 'sum' : undefined;
}
