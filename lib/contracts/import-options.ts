import { z } from 'zod';

const column = z.string().min(1).max(200);

/** The options that answer a pipe's question, and are remembered for the next file of that shape. */
export const importAnswers = z.object({
  dateOrder: z.enum(['dmy', 'mdy']).optional(),
  distanceUnit: z.enum(['km', 'mi']).optional(),
  decimalMark: z.enum(['point', 'comma']).optional(),
  amountColumn: column.optional(),
  dateColumn: column.optional(),
  spending: z.enum(['negative', 'positive']).optional(),
  durations: z.enum(['h:mm', 'm:ss']).optional(),
  perDay: z
    .string()
    .max(1_000)
    .regex(
      /^(([^=,]+=)?(sum|mean|last)(,|$))+$/,
      'use sum, mean or last, or a list such as cups=sum,others=mean',
    )
    .optional(),
});

export const importOptions = importAnswers.extend({
  pipe: z.string().optional(),
  timezone: z.string().optional(),
  account: z.string().min(1).optional(),
  currency: z
    .string()
    .regex(/^[A-Za-z]{3}$/, 'use a three-letter code such as EUR')
    .optional(),
});

/** What a form shows so that the person can settle an option. */
export const question = z.object({
  text: z.string().max(1_000),
  choices: z.array(z.object({ value: z.string().max(200), label: z.string().max(400) })).max(50),
  preview: z.array(z.array(z.string().max(200)).max(50)).max(10),
});
