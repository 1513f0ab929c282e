import { messageOf } from '../../lib/errors.ts';

export interface Verdict {
  /** shenas works in spite of a `warning`. */
  status: 'ok' | 'warning' | 'failed';
  detail: string;
  cure: string | null;
}

export type Finding = { check: string } & Verdict;
export type Checks = Record<string, () => Verdict | Promise<Verdict>>;

export const ok = (detail: string): Verdict => ({ status: 'ok', detail, cure: null });
export const warning = (detail: string, cure: string): Verdict => ({ status: 'warning', detail, cure });
export const failed = (detail: string, cure: string): Verdict => ({ status: 'failed', detail, cure });

/** A check that throws has failed. shenas's own errors end in their cure. */
export async function runChecks(checks: Checks): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const [check, run] of Object.entries(checks)) {
    const verdict = await Promise.try(run).catch((error: unknown): Verdict => {
      const [, detail = messageOf(error), cure = null] = /^(.*\.) ([A-Z].*)$/s.exec(messageOf(error)) ?? [];
      return { status: 'failed', detail, cure };
    });
    findings.push({ check, ...verdict });
  }
  return findings;
}
