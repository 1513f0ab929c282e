/** Training Center XML 1 and 2: `Activity > Lap > Track > Trackpoint`. Courses and workouts are plans, and not read. */
import { InputError, type FileContext } from '@shenas/sdk';
import { labelToSport, measureTrack, TrackValues, type Track, type TrackPoint } from '@shenas/sdk/tracks';
import { elementsAt, readXml, textAt, type XmlElement } from '@shenas/sdk/xml';

export const rootName = 'TrainingCenterDatabase';

const records = ['Activity', 'Run', 'Course', 'Workout', 'Track', 'Trackpoint'];

export async function readTracks({ file, options, note, skip }: FileContext): Promise<Track[]> {
  const values = new TrackValues(options.timezone, note);
  const tracks: Track[] = [];
  let points: TrackPoint[] = [];
  let segment = 1;
  let odometerM = 0;
  for await (const element of readXml(file.chunks(), records)) {
    if (!element.parent && element.name !== rootName) {
      throw new InputError('This is not a TCX file', 'Choose a .tcx file');
    }
    if (element.name === 'Trackpoint') {
      points.push(readPoint(element, segment, values));
      odometerM = Math.max(odometerM, values.number(textAt(element, 'DistanceMeters'), element.line) ?? 0);
    } else if (element.name === 'Track') segment++;
    else if (element.name === 'Workout') skip('a planned workout, not a recording');
    else if (element.parent) {
      values.endTrack(points);
      if (element.name === 'Course') skip('a planned course, not a recording');
      else tracks.push(toTrack(element, { points, odometerM }, values));
      [points, segment, odometerM] = [[], 1, 0];
    }
  }
  const empty = tracks.filter(
    ({ start, durationS, distanceM }) => !start || !(durationS || distanceM),
  ).length;
  if (empty > 0)
    note(`Activities with no start, or with no time and no distance, are not workouts: ${empty}.`);
  if (tracks.length === 0) note('The file holds no recorded activity.');
  return tracks;
}

function readPoint(element: XmlElement, segment: number, values: TrackValues): TrackPoint {
  const written = {
    time: textAt(element, 'Time'),
    latitude: textAt(element, 'Position', 'LatitudeDegrees'),
    longitude: textAt(element, 'Position', 'LongitudeDegrees'),
    elevation: textAt(element, 'AltitudeMeters'),
    heartRate: textAt(element, 'HeartRateBpm', 'Value') ?? textAt(element, 'HeartRateBpm'),
  };
  return values.point(written, segment, element.line);
}

/** The laps hold the watch's own totals. The points stand in where they are missing or zero. */
function toTrack(
  activity: XmlElement,
  { points, odometerM }: { points: TrackPoint[]; odometerM: number },
  values: TrackValues,
): Track {
  const laps = elementsAt(activity, 'Lap');
  const total = (name: string): number =>
    laps.reduce((sum, lap) => sum + Math.max(0, values.number(textAt(lap, name), lap.line) ?? 0), 0);
  const measured = measureTrack(points);
  const id = textAt(activity, 'Id');
  const start =
    values.time(laps[0]?.attributes.StartTime, laps[0]?.line ?? activity.line) ??
    measured.start ??
    (/^\d{4}-/.test(id ?? '') ? values.time(id, activity.line) : null);
  // Version 1 files its runs in a folder for each sport.
  const label = activity.attributes.Sport ?? activity.parent?.name;
  return {
    ...measured,
    start,
    name: textAt(activity, 'Notes'),
    label,
    sport: labelToSport(label),
    durationS: Number(total('TotalTimeSeconds').toFixed(3)) || measured.elapsedS,
    distanceM: total('DistanceMeters') || odometerM || measured.distanceM,
    points,
  };
}
