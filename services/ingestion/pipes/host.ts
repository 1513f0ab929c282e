/** The child process in which pipes run. It knows neither the bus nor the home. */
import { mkdir } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { hasCode, messageOf } from '../../../lib/errors.ts';
import type { InputError } from '../../../lib/sdk/input-error.ts';
import type { FilePipe, FileSample, Recognition } from '../../../lib/sdk/pipe.ts';
import { inputFileAt } from './input-file.ts';
import type { HostMessage, HostRequest, ReadRequest, StagedResource } from './protocol.ts';
import { stageResource } from './stage-resource.ts';

const progressEveryMs = 100;
const maxNotes = 50;
const maxMessageCharacters = 1_000;

const send = (message: HostMessage): void => void process.send?.(message);
const shorten = (text: unknown): string => String(text).slice(0, maxMessageCharacters);

async function answer(request: HostRequest): Promise<HostMessage> {
  const { default: pipe } = (await import(pathToFileURL(request.entry).href)) as { default: FilePipe };
  if (request.type === 'read') return read(pipe, request);
  return { type: 'recognised', answer: recognise(pipe, request.sample) };
}

function recognise(pipe: FilePipe, sample: FileSample): Recognition {
  try {
    const verdict = pipe.recognises(sample);
    return verdict === 'yes' || verdict === 'companion' ? verdict : 'no';
  } catch {
    // Pipes are shown every kind of file, and one that trips over a file does not know it.
    return 'no';
  }
}

async function read(pipe: FilePipe, { file, options, folder }: ReadRequest): Promise<HostMessage> {
  let furthestByte = 0;
  let reportedAt = -Infinity;
  function reportProgress(position = 0): void {
    furthestByte = Math.max(furthestByte, position);
    if (performance.now() - reportedAt < progressEveryMs) return;
    reportedAt = performance.now();
    send({ type: 'progress', share: Math.min(1, furthestByte / Math.max(1, file.size)) });
  }
  const notes = new Set<string>();
  let notesLeftOut = 0;
  function note(message: string): void {
    if (notes.size < maxNotes) notes.add(shorten(message));
    else if (!notes.has(shorten(message))) notesLeftOut++;
  }

  await mkdir(folder, { recursive: true });
  const client = await pipe.buildClient({}, { file: inputFileAt(file, reportProgress), options, note });
  // Only a pipe that loops gives this much; without a bound it would fill the disk.
  const maxCharacters = 2 ** 30 + 200 * file.size;
  const resources: StagedResource[] = [];
  for (const resource of pipe.resources(client)) {
    if (resources.some(({ name }) => name === resource.name))
      throw new Error(`it has two resources named ${resource.name}`);
    resources.push(await stageResource(resource, { folder, maxCharacters, onRows: reportProgress }));
  }
  if (notesLeftOut > 0) notes.add(`${notesLeftOut} more notes are left out.`);
  return { type: 'read', resources, notes: [...notes] };
}

/** By name, since each pipe's bundle has its own copy of the class. */
function isInputError(error: unknown): error is InputError {
  return error instanceof Error && error.name === 'InputError' && 'problem' in error && 'cure' in error;
}

function errorToMessage(error: unknown): HostMessage {
  if (isInputError(error)) {
    return {
      type: 'refused',
      problem: shorten(error.problem),
      cure: shorten(error.cure),
      option: error.option,
    };
  }
  if (hasCode(error, 'ENOSPC')) {
    return { type: 'refused', problem: 'The disk is full', cure: 'Make room and import it again' };
  }
  return { type: 'failed', message: shorten(messageOf(error)) };
}

process.on('message', (request: HostRequest) => void answer(request).catch(errorToMessage).then(send));
process.on('uncaughtException', (error) => send({ type: 'failed', message: shorten(messageOf(error)) }));
process.on('disconnect', () => process.exit(0));
