import { ShenasError } from '../../lib/errors.ts';
import { homeAt } from '../../lib/home.ts';
import type { JsonOption } from '../arguments.ts';
import { runChecks, type Finding } from '../doctor/finding.ts';
import { homeChecks } from '../doctor/home.ts';
import { installationChecks } from '../doctor/installation.ts';
import { print, printJson, withProgress } from '../output.ts';

export async function doctor({ json }: JsonOption): Promise<void> {
  const findings = await withProgress('Checking', () =>
    runChecks({ ...installationChecks, ...homeChecks(homeAt()) }),
  );
  await (json ? printJson(findings) : printFindings(findings));
  const faults = findings.filter(({ status }) => status === 'failed').map(({ check }) => check);
  if (faults.length > 0)
    throw new ShenasError('invalid', `Failed: ${faults.join(', ')}. The report names each cure.`);
}

async function printFindings(findings: Finding[]): Promise<void> {
  const width = Math.max(...findings.map(({ check }) => check.length));
  const line = (status: string, check: string, text: string): Promise<void> =>
    print(`${status.padEnd(7)}  ${check.padEnd(width)}  ${text}`);
  for (const { status, check, detail, cure } of findings) {
    await line(status, check, detail);
    if (cure) await line('', '', cure);
  }
}
