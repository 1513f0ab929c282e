import { z } from 'zod';

export interface Action<Params extends z.ZodType = z.ZodType, Result extends z.ZodType = z.ZodType> {
  params: Params;
  result: Result;
  timeoutMs: number;
}

export const nothing = z.object({});

/** For work whose length grows with the person's data. */
export const bulkTimeoutMs = 30 * 60_000;

export function action<Params extends z.ZodType, Result extends z.ZodType>(
  params: Params,
  result: Result,
  timeoutMs = 15_000,
): Action<Params, Result> {
  return { params, result, timeoutMs };
}
