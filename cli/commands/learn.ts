import type { Bus } from '../../lib/bus.ts';
import type { ModelStatus } from '../../lib/contracts/learner.ts';
import type { Outlook } from '../../lib/contracts/model.ts';
import { messageOf, ShenasError } from '../../lib/errors.ts';
import type { JsonOption } from '../arguments.ts';
import { withStack } from '../connect.ts';
import { printLines } from '../lines.ts';
import { counted, printJson, withProgress } from '../output.ts';
import { budgetToLines, joinedToText, roundToText } from './learn-text.ts';

type Checked = ModelStatus & Pick<Outlook, 'checks' | 'silence'>;

const noModels = 'No model is installed. Add one with `shenasctl model add sleep-forecast`.';
const alertsShown = 10;

export async function status({ json }: JsonOption): Promise<void> {
  const report = await withProgress('Checking the models', () =>
    withStack(async (bus) => {
      const found = await bus.call('learner.status', {});
      return { ...found, models: await Promise.all(found.models.map((model) => withChecks(bus, model))) };
    }),
  );
  if (json) return printJson(report);
  await printLines([
    `Coordinator: ${report.coordinator ?? 'none'}`,
    ...budgetToLines(report.budget),
    ...(report.models.length === 0 ? ['', noModels] : report.models.flatMap(modelToLines)),
  ]);
}

async function withChecks(bus: Bus, model: ModelStatus): Promise<Checked> {
  const unchecked = { ...model, checks: [], silence: null };
  if (!model.usable) return unchecked;
  return bus.call('learner.predict', { model: model.name }).then(
    ({ checks, silence }) => ({ ...model, checks, silence }),
    (error: unknown) => ({ ...unchecked, problem: messageOf(error) }),
  );
}

function modelToLines(model: Checked): string[] {
  const { name, title, joined, activity, problem, shared, terms, checks, silence, rounds, updatesSent } =
    model;
  const field = (label: string, texts: (string | false | null | undefined)[]): string[] =>
    texts.filter(Boolean).map((text, index) => `  ${(index === 0 ? `${label}:` : '').padEnd(13)}${text}`);
  const fit = terms?.roundsLeft == null ? '' : `; ${terms.roundsLeft} more would fit the budget`;
  return [
    '',
    `${name} (${title})`,
    ...field(
      'Uses',
      checks.map(({ text }) => text),
    ),
    ...field('Silent', [silence]),
    ...field('Taking part', [joinedToText(joined), joined && activity]),
    ...field('Shared', [
      shared ? `version ${shared.version}, fingerprint ${shared.fingerprint}` : 'none fetched',
    ]),
    ...field('Rounds', [
      `${counted(updatesSent, 'update')} sent${fit}`,
      ...rounds.slice(0, 3).map(roundToText),
    ]),
    ...field('Problem', [problem]),
  ];
}

export async function predict(model: string | undefined, { json }: JsonOption): Promise<void> {
  const { outlooks, failures } = await withProgress('Forecasting', () =>
    withStack(async (bus) => {
      const installed = async () =>
        (await bus.call('plugin-manager.list', { kind: 'model' })).map(({ name }) => name);
      const names = model === undefined ? await installed() : [model];
      const ends = await Promise.allSettled(
        names.map((name) => bus.call('learner.predict', { model: name })),
      );
      return {
        outlooks: ends.flatMap((end) => (end.status === 'fulfilled' ? [end.value] : [])),
        failures: ends.flatMap((end) => (end.status === 'rejected' ? [messageOf(end.reason)] : [])),
      };
    }),
  );
  if (outlooks.length > 0 || failures.length === 0) {
    const lines = outlooks.length === 0 ? [noModels] : outlooks.flatMap(outlookToLines).slice(1);
    await (json ? printJson(model === undefined ? outlooks : outlooks[0]) : printLines(lines));
  }
  if (failures.length > 0) throw new ShenasError('invalid', failures.join(' '));
}

function outlookToLines({ title, forecasts, suggestions, silence, checks, alerts }: Outlook): string[] {
  const lines = [
    ...[...forecasts, ...suggestions, ...checks].map(({ text }) => text),
    ...(silence ? [silence] : []),
    ...alerts.slice(0, alertsShown).map(({ date, reason }) => `Alert, ${date}: ${reason}`),
    ...(alerts.length > alertsShown ? [`--json has all ${alerts.length} alerts.`] : []),
  ];
  return ['', title, ...lines.map((line) => `  ${line}`)];
}
