import assert from 'node:assert/strict';
import { test } from 'node:test';
import { describeMetric } from '../../lib/sdk/browser/metrics.ts';
import { findingToSentence } from '../../lib/sdk/insights/sentence.ts';

test('the unit that ends a name goes from the title to the value, unless it ends a ratio', () => {
  for (const [name, title, value] of [
    ['screen_time_h', 'Screen time', '2 h'],
    ['study_hours', 'Study', '2 h'],
    ['reading_min', 'Reading', '2 min'],
    ['plank_s', 'Plank', '2 s'],
    ['water_l', 'Water', '2 l'],
    ['waist_cm', 'Waist', '2 cm'],
    ['weight_lbs', 'Weight', '2 lb'],
    ['speed_km_h', 'Speed km h', '2'],
    ['glucose_mmol_l', 'Glucose mmol l', '2'],
  ]) {
    const metric = describeMetric(name);
    assert.deepEqual([metric.title, metric.format(2)], [title, value]);
  }
});

test('a finding about hours is told in hours and minutes', () => {
  const points = [-0.5, 0.5, -0.5, 0.5].map((a) => ({ a }));
  assert.equal(
    findingToSentence({ a: 'screen_time_h', b: 'study_hours', lagDays: 1, effect: -0.5, points }),
    'When screen time was 30 min longer than usual, study the next day tended to be 15 min shorter.',
  );
});
