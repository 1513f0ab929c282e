import { type Day, Dice } from './days.ts';
import { asleepMinOn, trainingOn, type Span, type Training } from './person.ts';

const watch = 'Demo Watch (synthetic)';
const phone = 'Demo Phone (synthetic)';

export function healthExport(days: Day[]): string {
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<!-- Synthetic demo data. It describes nobody. -->',
    '<HealthData locale="en_GB">',
    ...days.flatMap(entriesOf),
    '</HealthData>\n',
  ].join('\n');
}

function entriesOf(day: Day): string[] {
  const dice = new Dice(day, 'body');
  const training = trainingOn(day);
  const asleepMin = asleepMinOn(day);
  const tiredness = (440 - asleepMin) / 40;
  const restingHr = dice.around(56 - 2 * day.summer + tiredness, 1.3);
  const hrvMs = dice.around(58 + 5 * day.summer - 3 * tiredness, 5);
  const weightKg = dice.around(72 - 1.2 * day.summer, 0.3);
  // Some nights the watch is on its charger.
  const woreWatch = dice.chance(0.96);
  return [
    ...(woreWatch ? sleep(day, asleepMin) : []),
    ...steps(day, training),
    quantity(day, 'RestingHeartRate', watch, [600, 600], restingHr.toFixed(0), 'count/min'),
    ...(woreWatch
      ? [quantity(day, 'HeartRateVariabilitySDNN', watch, [240, 241], hrvMs.toFixed(1), 'ms')]
      : []),
    ...(day.weekday === 1 ? [quantity(day, 'BodyMass', phone, [480, 480], weightKg.toFixed(1), 'kg')] : []),
    ...(training ? [workout(day, training)] : []),
  ];
}

function sleep(day: Day, asleepMin: number): string[] {
  const dice = new Dice(day, 'sleep');
  const cycles = 5;
  const cycleMin = asleepMin / cycles;
  const records: string[] = [];
  let at = dice.around(day.isWeekend ? 480 : 405, 12) - asleepMin - 10;
  for (let cycle = 0; cycle < cycles; cycle++) {
    const deep = 0.3 - 0.06 * cycle;
    const rem = 0.1 + 0.06 * cycle;
    const stages = {
      AsleepCore: (1 - deep - rem) * cycleMin,
      AsleepDeep: deep * cycleMin,
      AsleepREM: rem * cycleMin,
      Awake: dice.between(1, 4),
    };
    for (const [stage, minutes] of Object.entries(stages)) {
      const attributes = `${origin(day, watch, [at, at + minutes])} value="HKCategoryValueSleepAnalysis${stage}"`;
      records.push(`<Record type="HKCategoryTypeIdentifierSleepAnalysis" ${attributes}/>`);
      at += minutes;
    }
  }
  return records;
}

function steps(day: Day, training: Training | null): string[] {
  const dice = new Dice(day, 'steps');
  const liveliness = dice.around(1 + 0.15 * day.summer, day.isWeekend ? 0.26 : 0.15);
  const busyHours = day.isWeekend ? [11, 14, 15] : [8, 12, 17];
  const records: string[] = [];
  for (let hour = day.isWeekend ? 9 : 8; hour < 22; hour++) {
    const span: Span = [hour * 60, hour * 60 + 59];
    const run = training?.sport === 'Running' && training.span[0] === span[0] ? training.km * 900 : 0;
    const count =
      run + liveliness * (busyHours.includes(hour) ? dice.between(900, 2000) : dice.between(60, 480));
    // Both count most hours, as in a real export. The watch charges in the late evening.
    if (hour < 21) records.push(quantity(day, 'StepCount', watch, span, count.toFixed(0), 'count'));
    if (run === 0) records.push(quantity(day, 'StepCount', phone, span, (count * 0.9).toFixed(0), 'count'));
  }
  return records;
}

function workout(day: Day, { sport, span, km }: Training): string {
  const distanceType = `HKQuantityTypeIdentifierDistance${sport === 'Running' ? 'WalkingRunning' : sport}`;
  const duration = `duration="${(span[1] - span[0]).toFixed(2)}" durationUnit="min"`;
  return `<Workout workoutActivityType="HKWorkoutActivityType${sport}" ${duration} ${origin(day, watch, span)}>
  <WorkoutStatistics type="${distanceType}" sum="${km.toFixed(2)}" unit="km"/>
</Workout>`;
}

function quantity(day: Day, type: string, source: string, span: Span, value: string, unit: string): string {
  return `<Record type="HKQuantityTypeIdentifier${type}" ${origin(day, source, span)} value="${value}" unit="${unit}"/>`;
}

/** Always UTC, so that the rows keep their keys when the machine changes its time zone. */
function origin(day: Day, source: string, [from, to]: Span): string {
  const stamp = (minutes: number): string =>
    `${new Date(day.midnightMs + minutes * 60_000).toISOString().slice(0, 19).replace('T', ' ')} +0000`;
  return `sourceName="${source}" startDate="${stamp(from)}" endDate="${stamp(to)}"`;
}
