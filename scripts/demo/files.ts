import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bankStatement } from './bank-statement.ts';
import type { Day } from './days.ts';
import { healthExport } from './health-export.ts';
import { daylioExport, habitSheet } from './journal.ts';
import { routeOn } from './routes.ts';

const daysWithRoutes = 21;

/** Writes what a person's apps would export for these days, and gives the files' paths. */
export function writeExports(folder: string, days: Day[]): string[] {
  const contentByName = new Map([
    ['synthetic-health-export.xml', healthExport(days)],
    ['synthetic-bank-statement.csv', bankStatement(days)],
    ['synthetic-daylio-export.csv', daylioExport(days)],
    ['synthetic-habits.csv', habitSheet(days)],
  ]);
  for (const day of days.slice(-daysWithRoutes)) {
    const route = routeOn(day);
    if (route) contentByName.set(`synthetic-route-${day.date}.gpx`, route);
  }
  for (const [name, content] of contentByName) writeFileSync(join(folder, name), content);
  return [...contentByName.keys()].map((name) => join(folder, name));
}
