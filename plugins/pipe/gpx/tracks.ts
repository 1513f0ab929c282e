/** GPX 1.0 and 1.1: `gpx > trk > trkseg > trkpt`, with times in UTC. Routes and waypoints are plans, and not read. */
import { InputError, type FileContext } from '@shenas/sdk';
import { labelToSport, measureTrack, TrackValues, type Track, type TrackPoint } from '@shenas/sdk/tracks';
import { elementAt, readXml, textAt, type XmlElement } from '@shenas/sdk/xml';

export const rootName = 'gpx';

/** Strava's older files give a number, which means something else from other writers. */
const labelByStravaType: Record<string, string> = { 1: 'Ride', 4: 'Hike', 9: 'Run', 10: 'Walk' };
const leastMovingShare = 0.6;

export async function readTracks({ file, note, skip }: FileContext): Promise<Track[]> {
  const values = new TrackValues('UTC', note);
  const tracks: Track[] = [];
  let points: TrackPoint[] = [];
  let segment = 1;
  for await (const element of readXml(file.chunks(), ['trk', 'trkseg', 'trkpt', 'rte', 'rtept', 'wpt'])) {
    if (!element.parent && element.name !== rootName) {
      throw new InputError('This is not a GPX file', 'Choose a .gpx file');
    }
    if (element.name === 'trkpt') points.push(readPoint(element, segment, values));
    else if (element.name === 'trkseg') segment++;
    else if (element.name === 'rte') skip('a planned route, not a recording');
    else if (element.name === 'wpt') skip('a waypoint, not a recording');
    else if (element.name === 'trk') {
      values.endTrack(points);
      if (points.length > 0) tracks.push(toTrack(element, points));
      else skip('a track with no points');
      [points, segment] = [[], 1];
    }
  }
  const untimed = tracks.filter(({ durationS }) => !durationS).length;
  if (untimed > 0) note(`Tracks in which no time passes are kept as points, not as workouts: ${untimed}.`);
  if (tracks.length === 0) note('The file holds no recorded track.');
  return tracks;
}

function readPoint(element: XmlElement, segment: number, values: TrackValues): TrackPoint {
  const written = {
    time: textAt(element, 'time'),
    latitude: element.attributes.lat,
    longitude: element.attributes.lon,
    elevation: textAt(element, 'ele'),
    heartRate: heartRateIn(elementAt(element, 'extensions')),
  };
  return values.point(written, segment, element.line);
}

/** Each maker nests it in an extension of its own. */
function heartRateIn(element: XmlElement | undefined): string | undefined {
  if (element && /^(hr|heart_?rate(bpm)?)$/i.test(element.name)) return element.text;
  return element?.children.map(heartRateIn).find(Boolean);
}

function toTrack(element: XmlElement, points: TrackPoint[]): Track {
  const creator = element.parent?.attributes.creator ?? '';
  const label = textAt(element, 'type');
  const named =
    /^strava/i.test(creator) && /^\d+$/.test(label ?? '') ? labelByStravaType[label ?? ''] : label;
  const totals = measureTrack(points);
  const { elapsedS, movingS } = totals;
  // These exports also list the workout, without its pauses. Counting long ones would make it look like another.
  const listedElsewhere = /^(strava|apple health)/i.test(creator);
  const mostlyPaused = movingS && elapsedS && movingS < elapsedS * leastMovingShare;
  const durationS = listedElsewhere && mostlyPaused ? movingS : elapsedS;
  return { ...totals, name: textAt(element, 'name'), label, sport: labelToSport(named), durationS, points };
}
