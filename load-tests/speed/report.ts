const round = (value) => Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 4 });

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function spread(values, unit = '') {
  const range = values.length > 1 ? ` (${round(Math.min(...values))} to ${round(Math.max(...values))})` : '';
  return `${round(median(values))}${unit}${range}`;
}

export function printTimes(name, timings) {
  const of = (field, unit) =>
    spread(
      timings.map((timing) => timing[field]),
      unit,
    );
  const peak = timings[0].peak ? `, peak ${of('peak', ' MB')}` : '';
  console.log(`  ${name}: ${of('wall', ' s')}, CPU ${of('cpu', ' s')}${peak}, load ${of('load')}`);
}

export function printFigure(name, values, { unit, atLeast, atMost } = {}) {
  const isMet = atLeast ? median(values) >= atLeast : median(values) <= atMost;
  const target = atLeast ? `at least ${round(atLeast)}` : atMost && `at most ${round(atMost)}`;
  console.log(
    `  ${name}: ${spread(values, unit)}${target ? `; ${target}: ${isMet ? 'met' : 'MISSED'}` : ''}`,
  );
}

/** Run by run, since neighbours in time met the same load. */
export function ratios(above, below, field) {
  return above.map((timing, run) => timing[field] / below[run][field]);
}

export function printRatio(name, above, below, target) {
  printFigure(name, ratios(above, below, 'wall'), target);
  printFigure('  by CPU time', ratios(above, below, 'cpu'));
}
