/** The fields of a correction: how each is shown, in the person's units, and what is stored for what they type. */

export interface Field {
  name: string;
  label: string;
  type: 'text' | 'number' | 'date' | 'time';
  value: string;
  isRequired?: boolean;
  read(typed: string): string | number | null;
}

export function textField(name: string, label: string, value: string | null): Field {
  return { name, label, type: 'text', value: value ?? '', read: (typed) => typed.trim() || null };
}

/** `per` is the stored amount of one unit that is typed. */
export function numberField(name: string, label: string, value: number | null, per = 1): Field {
  return {
    name,
    label,
    type: 'number',
    value: value === null ? '' : String(per === 1 ? value : Number((value / per).toFixed(2))),
    read: (typed) => (typed === '' ? null : Number(typed) * per),
  };
}

/** Minutes from the day's midnight. A time that is typed is taken on the side of midnight nearer to the old one. */
export function clockField(name: string, label: string, minutes: number): Field {
  const day = 24 * 60;
  return {
    name,
    label,
    type: 'time',
    value: new Date(Math.round(minutes) * 60_000).toJSON()?.slice(11, 16) ?? '',
    read(typed) {
      const after = Number(typed.slice(0, 2)) * 60 + Number(typed.slice(3, 5));
      return after - minutes > day / 2 ? after - day : after;
    },
  };
}

/** Only what was typed over, so that a value that is shown rounded is not stored so. */
export function readChanges(fields: Field[], typed: (name: string) => string): Record<string, unknown> {
  // An input drops the line breaks of the text that it is given.
  const changed = fields.filter(({ name, value }) => typed(name) !== value.replaceAll(/[\r\n]/g, ''));
  return Object.fromEntries(changed.map(({ name, read }) => [name, read(typed(name))]));
}
