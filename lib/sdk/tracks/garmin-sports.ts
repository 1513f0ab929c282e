/** Garmin Connect's type keys, as FIT's sports. The first match wins; other keys are FIT's already. */
const sportByKey: [RegExp, string][] = [
  [/^wheelchair_push_run/, 'wheelchair_push_run'],
  [/^wheelchair_push_walk/, 'wheelchair_push_walk'],
  [/transition/, 'transition'],
  [/(^|_)run(ning)?$/, 'running'],
  [/^e_bike/, 'e_biking'],
  [/^moto/, 'motorcycling'],
  [/cycling|biking|_ride$|^(cyclocross|bmx)$/, 'cycling'],
  [/swimming/, 'swimming'],
  [/walking/, 'walking'],
  [/(^|_)rowing/, 'rowing'],
  [/^(cross_country|skate)_skiing/, 'cross_country_skiing'],
  [/^(resort|backcountry)_skiing/, 'alpine_skiing'],
  [/snowboarding/, 'snowboarding'],
  [/^snow_shoe/, 'snowshoeing'],
  [/^skating/, 'ice_skating'],
  [/^(indoor_climbing|bouldering)/, 'rock_climbing'],
  [/^(?!sky).*diving$/, 'diving'],
  [/^indoor_cardio/, 'cardio_training'],
  [/^breathwork/, 'breathing'],
  [/^multi_sport/, 'multisport'],
  [/^paddelball/, 'padel'],
  [/^kiteboarding/, 'kitesurfing'],
  [/^(uncategorized|generic)?$/, 'other'],
];

export function garminTypeToSport(typeKey: string): string {
  const key = typeKey.toLowerCase().replace(/(_ws|_v2)$/, '');
  return sportByKey.find(([pattern]) => pattern.test(key))?.[1] ?? key;
}
