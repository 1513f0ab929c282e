/** Choices of one browser. They are not synced: a phone may be dark while a laptop is light. */

export interface Preferences {
  /** `auto` follows the region of the browser's language. */
  units: 'auto' | 'metric' | 'imperial';
  scheme: 'auto' | 'light' | 'dark';
}

/** On `window`. */
export const preferencesChanged = 'shenas-preferences-changed';

const choices = { units: ['metric', 'imperial'], scheme: ['light', 'dark'] };

export function preference<Name extends keyof Preferences>(name: Name): Preferences[Name] {
  const stored = globalThis.window?.localStorage.getItem(`shenas.${name}`) ?? '';
  return (choices[name].includes(stored) ? stored : 'auto') as Preferences[Name];
}

export function setPreference<Name extends keyof Preferences>(name: Name, value: Preferences[Name]): void {
  localStorage.setItem(`shenas.${name}`, value);
  window.dispatchEvent(new Event(preferencesChanged));
}

let region: string | undefined;

/** Britain measures roads in miles, and little else that way. */
export function isImperial(quantity: 'distance' | 'other'): boolean {
  const units = preference('units');
  if (units !== 'auto') return units === 'imperial';
  region ??= regionOf(navigator.language);
  return ['US', 'LR', 'MM'].includes(region) || (region === 'GB' && quantity === 'distance');
}

function regionOf(language: string): string {
  try {
    return new Intl.Locale(language).maximize().region ?? '';
  } catch {
    // WebKitGTK passes on the system's "C", which is no language tag.
    return '';
  }
}
