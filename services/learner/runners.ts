import type { ModelFolders } from './model-folder.ts';
import { startRunner, type Assignment, type Runner, type RunnerParts } from './runner.ts';

export interface Runners {
  of(model: string): Runner | undefined;
  /** Leaves exactly these running. */
  follow(assignments: Assignment[]): Promise<void>;
  /** For a shutdown: rounds in hand go on after the next start. */
  pause(): Promise<void>;
}

export function isSameAssignment(one: Assignment, other: Assignment): boolean {
  const facts = ({ plugin, ...rest }: Assignment): string =>
    JSON.stringify([plugin.files, plugin.folder, rest]);
  return facts(one) === facts(other);
}

export function createRunners(folders: ModelFolders, parts: RunnerParts): Runners {
  const running = new Map<string, Runner>();
  let isPaused = false;
  let isFirst = true;

  return {
    of: (model) => running.get(model),
    async follow(assignments) {
      for (const [model, runner] of running) {
        if (isPaused || assignments.some((wanted) => isSameAssignment(wanted, runner.assignment))) continue;
        running.delete(model);
        await runner.stop('leave').catch((err: unknown) => parts.log.warn({ err, model }, 'round not left'));
      }
      // Also those of a model that was left on another device while this one was off.
      for (const model of folders.names()) {
        const goesOn =
          isPaused ||
          running.has(model) ||
          (isFirst && assignments.some(({ plugin }) => plugin.name === model));
        if (!goesOn) folders.of(model).dropRound();
      }
      isFirst = false;
      for (const wanted of assignments) {
        const { name } = wanted.plugin;
        if (!isPaused && !running.has(name)) running.set(name, startRunner(wanted, folders.of(name), parts));
      }
    },
    async pause() {
      isPaused = true;
      await Promise.all([...running.values()].map((runner) => runner.stop('pause')));
    },
  };
}
