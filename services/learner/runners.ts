import { rmSync } from 'node:fs';
import type { ModelFolder } from './model-folder.ts';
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

export function createRunners(folderOf: (model: string) => ModelFolder, parts: RunnerParts): Runners {
  const running = new Map<string, Runner>();
  let isPaused = false;

  return {
    of: (model) => running.get(model),
    async follow(assignments) {
      for (const [model, runner] of running) {
        if (isPaused || assignments.some((wanted) => isSameAssignment(wanted, runner.assignment))) continue;
        running.delete(model);
        await runner.stop('leave').catch((err: unknown) => parts.log.warn({ err, model }, 'round not left'));
        rmSync(folderOf(model).roundFolder, { recursive: true, force: true });
      }
      for (const wanted of assignments) {
        const { name } = wanted.plugin;
        if (!isPaused && !running.has(name)) running.set(name, startRunner(wanted, folderOf(name), parts));
      }
    },
    async pause() {
      isPaused = true;
      await Promise.all([...running.values()].map((runner) => runner.stop('pause')));
    },
  };
}
