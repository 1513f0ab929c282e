import { type Day, Dice } from './days.ts';
import { trainingOn } from './person.ts';

const metresInDegree = 111_195;
const points = 240;

/** The day's run or ride as GPX, with heart rate: a loop around latitude and longitude 0, which is open sea. */
export function routeOn(day: Day): string | undefined {
  const training = trainingOn(day);
  if (!training || training.sport === 'Swimming') return undefined;
  const {
    sport,
    km,
    span: [from, to],
  } = training;
  const dice = new Dice(day, 'route');
  const bends = [2, 3, 5, 8].map((turns) => ({
    turns,
    size: dice.between(0.1, 0.5) / turns,
    phase: dice.between(0, 7),
  }));
  const loop = Array.from({ length: points + 1 }, (_, index) => {
    const angle = (2 * Math.PI * index) / points;
    const radius = bends.reduce(
      (sum, { turns, size, phase }) => sum + size * Math.sin(turns * angle + phase),
      1,
    );
    return { x: 1.4 * radius * Math.cos(angle), y: radius * Math.sin(angle), angle };
  });
  const length = loop.reduce((sum, { x, y }, index) => {
    const before = loop[index - 1] ?? { x, y };
    return sum + Math.hypot(x - before.x, y - before.y);
  }, 0);
  const degrees = (km * 1000) / length / metresInDegree;
  const track = loop.map(({ x, y, angle }, index) => {
    const time = new Date(day.midnightMs + (from + ((to - from) * index) / points) * 60_000).toISOString();
    const heartRate = dice.around(150 - 55 * Math.exp(-index / 10) + 9 * Math.cos(2 * angle), 1.5);
    return `<trkpt lat="${(y * degrees).toFixed(6)}" lon="${(x * degrees).toFixed(6)}"><ele>${(40 + 22 * Math.sin(2 * angle)).toFixed(1)}</ele><time>${time}</time><extensions><t:TrackPointExtension><t:hr>${heartRate.toFixed(0)}</t:hr></t:TrackPointExtension></extensions></trkpt>`;
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<gpx version="1.1" creator="Demo (synthetic)" xmlns="http://www.topografix.com/GPX/1/1" xmlns:t="http://www.garmin.com/xmlschemas/TrackPointExtension/v1">',
    `<trk><name>Demo loop</name><type>${sport.toLowerCase()}</type><trkseg>`,
    ...track,
    '</trkseg></trk></gpx>\n',
  ].join('\n');
}
