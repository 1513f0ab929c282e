/** How often insights are found where there are none, and where one was planted: `[PEOPLE] [KIND...]`. */
import { analyse } from '../lib/sdk/insights/find.ts';
import { createPerson, isPlanted, kinds } from '../test/insights/people.ts';

const [people = '1000', ...chosen] = process.argv.slice(2);
const seeds = Array.from({ length: Number(people) }, (_, index) => 10_000 + index);
const share = (isCounted) => `${((100 * seeds.filter(isCounted).length) / seeds.length).toFixed(1)}%`;

console.log('| People | Any finding, with nothing planted | The planted link found |\n| --- | --- | --- |');
for (const [name, kind] of Object.entries(kinds)) {
  if (chosen.length > 0 && !chosen.includes(name)) continue;
  const wrong = share((seed) => analyse(createPerson(seed, kind)).findings.length > 0);
  const found = share((seed) =>
    analyse(createPerson(-seed, { ...kind, planted: 0.3 })).findings.some(isPlanted),
  );
  console.log(`| ${name} | ${wrong} | ${found} |`);
}
