/** What the shell says about the offline copy. */
import { countOf, renderProblem } from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';
import type { Connection } from './connection.ts';
import type { OfflineCopy } from './offline/offline-copy.ts';
import type { Waiting } from './offline/storage.ts';

const minutesByUnit = [
  ['day', 1440],
  ['hour', 60],
  ['minute', 1],
] as const;

export function renderOfflineSetting(connection: Connection, turnOff: () => void): TemplateResult {
  const { copy, problem } = connection;
  if (!('serviceWorker' in navigator))
    return html`<p class="muted">
      An offline copy needs an https address with a certificate that this browser trusts.
    </p>`;
  return html`
    <button @click=${() => (copy ? turnOff() : connection.turnOn())}>
      ${copy ? 'Remove the offline copy' : 'Keep an offline copy'}
    </button>
    <p class="muted" role="status">${describe(copy)}</p>
    ${renderProblem(problem)}
  `;
}

function describe(copy: OfflineCopy | undefined): string {
  if (!copy)
    return 'For when shenas is out of reach. It downloads 8 MB and stores your data in this browser.';
  if (copy.checkedAt !== undefined) return `The offline copy is from ${ageOf(copy.checkedAt)}.`;
  return copy.problem
    ? 'There is no offline copy yet.'
    : `Making the offline copy… ${Math.floor(copy.progress * 10) * 10}%`;
}

export function renderOfflineBanners(copy: OfflineCopy): TemplateResult {
  const { isAway, checkedAt, waiting, problem } = copy;
  const unsent = countCheckIns(waiting.filter(({ refusal }) => !refusal));
  const sentences = [
    isAway &&
      checkedAt !== undefined &&
      `shenas is out of reach. This is your offline copy from ${ageOf(checkedAt)}.`,
    unsent > 0 && `${countOf(unsent, 'check-in')} will be sent from here when shenas answers.`,
    !isAway && problem && `The offline copy is not in step with shenas. ${problem}`,
  ].filter(Boolean);
  return html`
    ${sentences.length > 0 ? html`<p class="banner" role="note">${sentences.join(' ')}</p>` : nothing}
    ${waiting
      .filter(({ refusal }) => refusal)
      .map(
        (item) =>
          html`<p class="banner row spread" role="alert">
            <span
              >A check-in was not taken. ${item.refusal} It held:
              <bdi>${Object.values(item.body).flat().filter(Boolean).join(', ')}</bdi></span
            >
            <button @click=${() => copy.discard(item)}>Discard it</button>
          </p>`,
      )}
  `;
}

/** A check-in sends its mood and its entry apart. */
export function countCheckIns(waiting: Waiting[]): number {
  return waiting.filter(({ method }) => method === 'POST').length || waiting.length;
}

function ageOf(time: number): string {
  const minutes = (Date.now() - time) / 60_000;
  const [unit, length] = minutesByUnit.find(([, least]) => minutes >= least) ?? [];
  return unit ? `${countOf(Math.floor(minutes / length), unit)} ago` : 'less than a minute ago';
}
