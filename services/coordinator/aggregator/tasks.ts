/** Which tasks the aggregator runs. It has no plugins: a task is whatever devices announce, within the limits. */
import type { RoundSettings } from '../../../lib/coordinator-settings.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { taskToId } from '../../../lib/federation/task.ts';
import type { Task } from '../../../lib/federation/types.ts';
import { firstRound } from './round-state.ts';
import { indexKey, type Stores } from './stores.ts';

export interface TaskParts {
  stores: Stores;
  settings: RoundSettings;
  now: () => number;
}

/** Each write may be repeated, so announcing again mends a crash between them. */
export async function announceTask(
  { stores, settings, now }: TaskParts,
  device: string,
  task: Task,
): Promise<void> {
  const refuse = (fault: string): never => {
    throw new ShenasError('limit', `${fault}. Ask its host to raise that limit, or use another coordinator.`);
  };
  if (task.start.weights.length > settings.weights)
    refuse(`A model here has at most ${settings.weights} weights`);
  if (task.minimumParticipants > settings.participants) {
    refuse(`A round here has at most ${settings.participants} participants, fewer than the task's minimum`);
  }
  const taskId = taskToId(task);
  await stores.index.change(indexKey, (index = { format: 1, tasks: [] }) => {
    const { tasks } = index;
    if (tasks.some((known) => known.taskId === taskId)) return index;
    if (tasks.length >= settings.tasks) refuse(`This coordinator runs at most ${settings.tasks} tasks`);
    if (tasks.filter((known) => known.device === device).length >= settings.tasksPerDevice) {
      refuse(`One device may bring at most ${settings.tasksPerDevice} tasks here`);
    }
    return { ...index, tasks: [...tasks, { taskId, device, at: now() }] };
  });
  await stores.models.create(taskId, { format: 1, task, shared: task.start });
  const shared = (await stores.models.get(taskId))?.shared ?? task.start;
  await stores.rounds.create(taskId, firstRound(task, shared, now()));
}

/** The index goes last, so that a crash leaves the task to be removed again. */
export async function removeTask({ index, models, rounds, messages }: Stores, taskId: string): Promise<void> {
  await rounds.purge(taskId);
  await messages.purge(`${taskId}.>`);
  await models.purge(taskId);
  await index.change(indexKey, (entry) => ({
    format: 1,
    tasks: entry?.tasks.filter((known) => known.taskId !== taskId) ?? [],
  }));
}
