import type { Outlook } from '../../../lib/contracts/model.ts';
import type { Plugin } from '../../../lib/contracts/plugin-manager.ts';
import type { SharedModel } from '../../../lib/federation/types.ts';
import { readPluginFile } from '../../../lib/plugin-files.ts';
import { openEngine } from '../engine/engine.ts';
import { associationsOutlook, pairingsOf, suggestionCoverage } from './associations.ts';
import { candidatesOf, unlessRefused } from './choice.ts';
import { readDefinition, type Definition } from './definition.ts';
import { longestHistory, readAlerts, readExamples } from './examples.ts';
import { forecastOutlook } from './forecast-outlook.ts';
import { localUpdate, taskOf, trainingSetOf, type Runner } from './training.ts';
import type { Model, PersonData } from './types.ts';

export async function openModel(plugin: Plugin): Promise<Model> {
  return modelOf(await openRunner(await readDefinition(plugin, (file) => readPluginFile(plugin, file))));
}

export async function openRunner(definition: Definition): Promise<Runner> {
  const { features, layers, loss } = definition.declaration;
  return { ...definition, engine: await openEngine({ inputs: features.length, layers, loss }) };
}

export function modelOf(runner: Runner): Model {
  const { declaration, engine } = runner;
  return {
    declaration,
    task: (start = 'shipped') => taskOf(runner, start),
    async update(data, shared, seed) {
      const byHistory = [];
      for (const history of declaration.histories) byHistory.push(await readExamples(runner, data, history));
      const examples = trainingSetOf(runner, byHistory);
      const training = localUpdate(runner, examples, shared, seed);
      if (shared.version === 0 || examples.count === 0) return training;
      // Staying away is seen and costs no budget. A coordinator could send weights that diverge only on certain
      // data and watch who comes, so the device comes anyway, with nothing.
      const nothing = { delta: new Float32Array(engine.parameterCount), examples: 0, histogram: [] };
      return (await unlessRefused(training)) ?? nothing;
    },
    outlook: (data, shared) => outlookOf(runner, data, shared),
    close: () => engine.close(),
  };
}

async function outlookOf(runner: Runner, data: PersonData, shared: SharedModel | null): Promise<Outlook> {
  const { name: model, title, engine, declaration } = runner;
  const { features, output, needs } = declaration;
  const { today } = data;
  const examples = await readExamples(runner, data, longestHistory(runner));
  const candidates = candidatesOf(runner.shipped, shared);
  const empty = {
    format: 1 as const,
    model,
    title,
    today,
    forecasts: [],
    past: [],
    alerts: [],
    suggestions: [],
  };

  if (output.type === 'associations') {
    const analyst = { engine, features, output };
    const pairings = pairingsOf(analyst, examples);
    const found = await associationsOutlook(analyst, pairings, candidates);
    const unclear = `No habit stands out from chance in your data so far (${pairings.length} tested).`;
    const silence = found.suggestions.length > 0 ? null : pairings.length > 0 ? unclear : needs;
    return { ...empty, ...found, coverage: suggestionCoverage, silence };
  }
  const found = await forecastOutlook({ engine, output }, { examples, candidates, today });
  const alerts = [...found.alerts, ...(await readAlerts(runner, data))];
  const latest = found.past.at(-1)?.until;
  const lack = latest ? `The latest result that it can use is from ${latest}. ${needs}` : needs;
  return {
    ...empty,
    ...found,
    coverage: output.coverage,
    alerts: alerts.toSorted((a, b) => b.date.localeCompare(a.date)),
    silence: found.forecasts.length > 0 ? null : lack,
  };
}
