import { z } from 'zod';

export const importOptions = z.object({
  pipe: z.string().optional(),
  timezone: z.string().optional(),
  dateOrder: z.enum(['dmy', 'mdy']).optional(),
  distanceUnit: z.enum(['km', 'mi']).optional(),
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
