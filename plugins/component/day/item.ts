import type { Host } from '@shenas/sdk/browser';
import type { Field } from './fields.ts';

/** One line of the timeline. */
export interface Item {
  kind: Kind;
  /** What the address calls it: `metric:steps`. */
  focus: string;
  /** What a correction calls it. */
  id: string;
  source: string;
  /** The part of the day, or the time, that it is listed under. */
  when: string;
  /** Sorts the parts of the day. */
  part: number;
  title: string;
  /** Short facts, of which the empty ones are left out. */
  facts: (string | null)[];
  /** The person's own writing. */
  text?: string | null;
  figure: string;
  /** A theme variable. */
  color: string;
  isCorrected: boolean;
  isHidden: boolean;
  fields: Field[];
  more?: { label: string; href: string };
}

export const parts = { night: 0, timed: 1, untimed: 2, wholeDay: 3 };
export const untimed = { when: 'Any time', part: parts.untimed };

/** One source's row behind an item, with no correction applied. */
export interface Copy {
  source: string;
  device: string | null;
  /** The rest of its key in the canonical table. */
  key: Record<string, string>;
  says: string;
  counts: boolean;
}

export interface Day {
  host: Pick<Host, 'query'>;
  date: string;
  timezone: string;
}

export interface Kind {
  /** As the routes of corrections call it. */
  name: 'daily' | 'workout' | 'transaction' | 'journal';
  /** Its name under `metrics` and `canonical`. */
  table: string;
  loadItems(day: Day): Promise<Item[]>;
  /** The preferred first. */
  loadCopies(day: Day, item: Item): Promise<Copy[]>;
}

export const joinFacts = (facts: (string | null)[]): string => facts.filter(Boolean).join(' · ');

export const nameSource = (source: string): string => (source === 'manual' ? 'you' : source);
