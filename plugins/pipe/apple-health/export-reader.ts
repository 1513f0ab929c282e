import { type FileContext, InputError, type Row } from '@shenas/sdk';
import { decodeChunks } from './decode.ts';
import { Doubts } from './doubts.ts';
import { readOrigin } from './origin.ts';
import { readRecord, type RecordRow } from './record.ts';
import type { Tag } from './tag.ts';
import { UsualRecords } from './usual-records.ts';
import { Workout } from './workout.ts';
import { exportAgain, type TagListener, XmlScanner } from './xml-scanner.ts';

/** They hold no measurements of their own: the records in a Correlation also stand outside it. */
const withoutMeasurements = new Set(['ExportDate', 'Me', 'Correlation']);
const mostWorkouts = 500_000;

/** One pass over an export: records stream out, and the few workouts wait for their turn. */
export class ExportReader implements TagListener {
  readonly #context: FileContext;
  readonly #scanner = new XmlScanner(this);
  readonly #doubts: Doubts;
  readonly #usual: UsualRecords;
  readonly #workouts: Row[] = [];
  #batch: Row[] = [];
  #record: RecordRow | null = null;
  #workout: Workout | null = null;
  #entriesSeen = 0;
  #entriesRead = 0;
  #sawInBed = false;
  #sawAsleep = false;

  constructor(context: FileContext) {
    this.#context = context;
    this.#doubts = new Doubts(() => this.#scanner.line, context.skip);
    this.#usual = new UsualRecords(this.#doubts);
  }

  async *records(): AsyncIterable<Row[]> {
    let hasLostCharacters = false;
    for await (const text of decodeChunks(this.#context.file.chunks())) {
      hasLostCharacters ||= text.includes('\uFFFD');
      this.#scanner.write(text);
      if (this.#batch.length === 0) continue;
      yield this.#batch;
      this.#batch = [];
    }
    this.#scanner.end();

    const notes = this.#doubts.notes();
    if (this.#entriesSeen > 0 && this.#entriesRead === 0) {
      throw new InputError(`No record or workout could be read. ${notes.join('. ')}`, exportAgain);
    }
    if (this.#entriesSeen === 0) notes.push('The export holds no records or workouts');
    if (this.#sawInBed && !this.#sawAsleep)
      notes.push('The export holds time in bed but no time asleep, so it adds no night');
    if (hasLostCharacters)
      notes.push('Some characters are not valid in the encoding of the file, and show as \uFFFD');
    for (const note of notes) this.#context.note(`${note}.`);
  }

  /** Complete once `records` has run. */
  async *workouts(): AsyncIterable<Row[]> {
    if (this.#workouts.length > 0) yield this.#workouts;
  }

  readWhole(text: string, start: number): number | undefined {
    this.#record = this.#usual.read(text, start);
    if (!this.#record) return undefined;
    this.#entriesSeen++;
    this.close(1);
    return this.#usual.end;
  }

  open(tag: Tag, depth: number): void {
    if (depth === 1) this.#openEntry(tag);
    else if (depth === 0 && tag.name !== 'HealthData') {
      throw new InputError(
        `It is not an Apple Health export: line ${this.#scanner.line} has <${tag.name.slice(0, 40)}> in place of <HealthData>`,
        "Import the Health app's export.zip, or the export.xml in it",
      );
    } else if (tag.name === 'WorkoutStatistics')
      this.#workout?.addStatistics(tag, depth === 2 ? 'whole' : 'leg');
    else if (this.#record && tag.name === 'MetadataEntry' && tag.get('key') === 'HKWasUserEntered') {
      this.#record.user_entered = tag.get('value') === '1';
    }
  }

  close(depth: number): void {
    if (depth !== 1) return;
    if (this.#record) this.#keep(this.#record);
    // A copy, as its strings are slices that would keep their chunks of the file alive.
    if (this.#workout) this.#workouts.push(structuredClone(this.#workout.toRow()));
    if (this.#workouts.length > mostWorkouts) {
      throw new InputError(
        'The export has more than 500,000 workouts',
        'Delete the surplus in the Health app, and export again',
      );
    }
    if (this.#record || this.#workout) this.#entriesRead++;
    this.#record = this.#workout = null;
  }

  #keep(record: RecordRow): void {
    this.#batch.push(record);
    if (record.value_text === null) return;
    this.#sawInBed ||= record.value_text === 'HKCategoryValueSleepAnalysisInBed';
    this.#sawAsleep ||= record.value_text.startsWith('HKCategoryValueSleepAnalysisAsleep');
  }

  #openEntry(tag: Tag): void {
    if (tag.name === 'Record') {
      this.#entriesSeen++;
      this.#record = readRecord(tag, this.#doubts);
      if (this.#record) this.#usual.learn(this.#record);
    } else if (tag.name === 'Workout') {
      this.#entriesSeen++;
      const origin = readOrigin(tag, 'workoutActivityType', this.#doubts);
      this.#workout = origin && new Workout(tag, origin, this.#doubts);
    } else if (!withoutMeasurements.has(tag.name)) {
      this.#context.skip(`<${tag.name.slice(0, 40)}>, which this pipe does not read`);
    }
  }
}
