/** Cross-validation over people: each fold is scored with weights that the other folds trained. */
import type { SimulationOptions, SimulationRow, StartingWeights } from '../../../lib/contracts/model.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { seededRandom } from '../../../lib/federation/random.ts';
import type { SharedModel } from '../../../lib/federation/types.ts';
import { associationsOutlook, pairingsOf, type Analyst } from '../models/associations.ts';
import { candidatesOf } from '../models/choice.ts';
import { isKnown, longestHistory, readExamples, type KnownExample } from '../models/examples.ts';
import type { Forecaster } from '../models/forecast.ts';
import { trainingSetOf, type Runner, type TrainingSet } from '../models/training.ts';
import { nothingToLearn } from './backtest.ts';
import { federate, trainPooled } from './federate.ts';
import type { Person } from './people-csv.ts';
import { openSandbox } from './sandbox.ts';
import { scoreDevice, scoreModel, scoreRule, type Outcome } from './scoring.ts';

interface Participant {
  training: TrainingSet;
  examplesByHistory: Map<number, KnownExample[]>;
  scoredFrom: string;
}

interface Trial {
  person: Participant;
  /** One for each draw of the noise. */
  modelsByMethod: Map<string, SharedModel[]>;
}

const fewestTrainers = 3;

export async function simulate(
  runner: Runner,
  people: Person[],
  options: SimulationOptions,
): Promise<SimulationRow[]> {
  const { folds, rounds, epsilon, repeats, seed } = options;
  const { features, output } = runner.declaration;
  const histories = options.history.length > 0 ? options.history : [longestHistory(runner)];
  const random = seededRandom(seed);
  const participants = (await prepare(runner, people, histories, options.last))
    .map((person) => ({ person, place: random() }))
    .sort((a, b) => a.place - b.place)
    .map(({ person }) => person);
  const trainers = participants.length - Math.ceil(participants.length / folds);
  if (participants.length < folds || trainers < fewestTrainers) {
    const fault = `${participants.length} people with examples are too few for ${folds} folds`;
    throw new ShenasError('invalid', `${fault}. Give more people, or change --folds.`);
  }

  const trials: Trial[] = [];
  for (let fold = 0; fold < folds; fold++) {
    const sets = participants.filter((_, at) => at % folds !== fold).map(({ training }) => training);
    const modelsByMethod = new Map([
      ['FedAvg', [await federate(runner, sets, { rounds, epsilon: null, seed: `${seed} ${fold}` })]],
      ['pooled', [await trainPooled(runner, sets, rounds)]],
    ]);
    if (epsilon !== null) {
      const models = [];
      for (let draw = 0; draw < repeats; draw++) {
        models.push(await federate(runner, sets, { rounds, epsilon, seed: `${seed} ${fold} ${draw}` }));
      }
      modelsByMethod.set(`FedAvg, epsilon ${epsilon}`, models);
    }
    for (const [at, person] of participants.entries())
      if (at % folds === fold) trials.push({ person, modelsByMethod });
  }

  const { engine } = runner;
  const rows: SimulationRow[] = [];
  for (const history of histories) {
    const isDevices = history === longestHistory(runner);
    rows.push(
      ...(output.type === 'forecast'
        ? await forecastRows({ engine, output }, trials, history, isDevices)
        : await suggestionRows({ engine, features, output }, trials, history)),
    );
  }
  if (rows.some(({ scored }) => scored === 0)) throw nothingToLearn(runner, people);
  return rows;
}

/** FedAvg over everybody, without noise: the file for a declaration's `weights`. */
export async function trainStartingWeights(
  runner: Runner,
  people: Person[],
  rounds: number,
): Promise<StartingWeights> {
  const sets = (await prepare(runner, people, [], 1)).map(({ training }) => training);
  const { weights, histogram } = await federate(runner, sets, { rounds, epsilon: null, seed: 'start' });
  const rounded = (values: number[]): number[] => values.map((value) => Number(value.toFixed(5)) + 0);
  return {
    format: 1,
    features: runner.declaration.features,
    weights: rounded(weights),
    histogram: rounded(histogram),
  };
}

/** With `last` below 1, nobody trains on the part of their time that is scored. */
async function prepare(
  runner: Runner,
  people: Person[],
  scoredHistories: number[],
  last: number,
): Promise<Participant[]> {
  const { histories } = runner.declaration;
  const sandbox = await openSandbox();
  const participants: Participant[] = [];
  try {
    for (const person of people) {
      const data = await sandbox.load(person);
      const examplesByHistory = new Map<number, KnownExample[]>();
      for (const history of new Set([...histories, ...scoredHistories])) {
        examplesByHistory.set(history, (await readExamples(runner, data, history)).filter(isKnown));
      }
      const longest = examplesByHistory.get(longestHistory(runner))!;
      const scoredFrom = last < 1 ? (longest[Math.floor(longest.length * (1 - last))]?.date ?? '') : '';
      const training = trainingSetOf(
        runner,
        histories.map((history) =>
          examplesByHistory.get(history)!.filter(({ date }) => last === 1 || date < scoredFrom),
        ),
      );
      if (training.count > 0) participants.push({ training, examplesByHistory, scoredFrom });
    }
  } finally {
    sandbox.close();
  }
  if (participants.length === 0) throw nothingToLearn(runner, people);
  return participants;
}

async function forecastRows(
  forecaster: Forecaster,
  trials: Trial[],
  history: number,
  isDevices: boolean,
): Promise<SimulationRow[]> {
  const outcomesByMethod = new Map<string, Outcome[]>();
  const record = (method: string, outcomes: Outcome[]): void => {
    if (!outcomesByMethod.has(method)) outcomesByMethod.set(method, []);
    outcomesByMethod.get(method)!.push(...outcomes);
  };
  const { rules } = forecaster.output;
  let count = 0;
  for (const { person, modelsByMethod } of trials) {
    const known = person.examplesByHistory.get(history)!;
    const scored = known.filter(({ date }) => date >= person.scoredFrom);
    count += scored.length;
    rules.forEach(({ column }, rule) => record(column, scoreRule(forecaster, rule, scored)));
    for (const [method, models] of modelsByMethod) {
      for (const model of models) record(method, await scoreModel(forecaster, model, scored));
    }
    if (!isDevices) continue;
    record('device alone', await scoreDevice(forecaster, null, { known, scored }));
    record(
      'device with FedAvg',
      await scoreDevice(forecaster, modelsByMethod.get('FedAvg')![0]!, { known, scored }),
    );
  }
  const meanOf = (method: string, field: keyof Outcome): number | null => {
    const outcomes = outcomesByMethod.get(method)!;
    if (outcomes[0]?.[field] == null) return null;
    return outcomes.reduce((sum, outcome) => sum + Number(outcome[field]), 0) / outcomes.length;
  };
  const bestRule = Math.min(...rules.map(({ column }) => meanOf(column, 'error') ?? 0));
  return [...outcomesByMethod.keys()].map((method) => {
    const error = meanOf(method, 'error');
    const gain = bestRule > 0 && error !== null ? 1 - error / bestRule : null;
    const [coverage, flagged] = [meanOf(method, 'covered'), meanOf(method, 'flagged')];
    return { history, method, scored: count, error, gain, coverage, flagged };
  });
}

async function suggestionRows(analyst: Analyst, trials: Trial[], history: number): Promise<SimulationRow[]> {
  const toldByMethod = new Map<string, number>();
  for (const { person, modelsByMethod } of trials) {
    const pairings = pairingsOf(analyst, person.examplesByHistory.get(history)!);
    for (const [method, models] of [['device alone', [null]] as const, ...modelsByMethod]) {
      for (const model of models) {
        const { suggestions } = await associationsOutlook(analyst, pairings, candidatesOf(null, model));
        toldByMethod.set(
          method,
          (toldByMethod.get(method) ?? 0) + Number(suggestions.length > 0) / models.length,
        );
      }
    }
  }
  const scored = trials.length;
  const blank = { error: null, gain: null, coverage: null };
  return [...toldByMethod].map(([method, told]) => ({
    history,
    method,
    scored,
    ...blank,
    flagged: told / scored,
  }));
}
