import { countOf, formatMoment, LiveValue, renderProblem, Section } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { SentSummary, SentUpdate, VectorParts } from './answers.ts';
import { cardStyles } from './styles.ts';
import { resultNames } from './text.ts';

const shownAtFirst = 5;

const sentStyles = css`
  .bytes {
    font: 0.75rem var(--font-mono);
    word-break: break-all;
  }
`;

export class SentCard extends Section {
  static override styles: CSSResultGroup = [cardStyles, sentStyles];
  static override properties: PropertyDeclarations = { sent: {} };
  declare sent: SentSummary[];

  readonly #opened = new Map<string, LiveValue<SentUpdate>>();

  #load(id: string): void {
    if (this.#opened.get(id)?.value) return;
    const update = new LiveValue(this, () => this.host.request<SentUpdate>(`/api/learning/sent/${id}`));
    this.#opened.set(id, update);
    void update.refresh();
  }

  protected override render(): TemplateResult {
    const list = (some: SentSummary[]) =>
      repeat(
        some,
        ({ id }) => id,
        (one) => this.#renderSummary(one),
      );
    const earlier = this.sent.slice(shownAtFirst);
    return html`<section class="card stack" aria-labelledby="title">
      <h2 id="title">What was sent</h2>
      <p class="muted">
        ${this.sent.length === 0 ? 'This device has sent no update.' : 'The latest updates from this device. Besides them, a round carries its public keys and shares of its mask keys.'}
      </p>
      <div class="stack tight" ?hidden=${this.sent.length === 0}>
        ${list(this.sent.slice(0, shownAtFirst))}
        <details ?hidden=${earlier.length === 0}>
          <summary>${countOf(earlier.length, 'earlier update')}</summary>
          ${list(earlier)}
        </details>
      </div>
    </section>`;
  }

  #renderSummary(summary: SentSummary): TemplateResult {
    const { id, model, round, at, result } = summary;
    const { value, problem } = this.#opened.get(id) ?? {};
    return html`<details @toggle=${() => this.#load(id)}>
      <summary>
        ${model}, round ${round}, ${formatMoment(at)}
        <span class="tag">${result ? resultNames[result] : 'No result yet'}</span>
      </summary>
      ${renderProblem(problem)} ${value ? renderUpdate(summary, value) : nothing}
    </details>`;
  }
}

function renderUpdate(summary: SentSummary, { clipped, noisy, masked }: SentUpdate): TemplateResult {
  const { coordinator, examples, participants, threshold, bytes } = summary;
  const numbersOf = (parts: VectorParts): number[] => [
    ...parts.weightedDelta,
    parts.weight,
    ...parts.weightedDepartures,
  ];
  const [before, after] = [numbersOf(clipped), numbersOf(noisy)];
  const labels = [
    ...clipped.weightedDelta.map((_, index) => `Change to weight ${index}`),
    'Weight in the average',
    ...clipped.weightedDepartures.map((_, index) => `Error bin ${index}`),
  ];
  return html`<div class="inset stack">
    <p class="muted">
      Sent to ${coordinator}, from ${countOf(examples, 'example')}. ${participants} joined, and no sum of
      fewer than ${threshold} can be unmasked.
    </p>
    <div class="columns">
      <div class="stack tight">
        <h3>Before the masks, kept here</h3>
        <div class="scroll" role="group" aria-label="The update before the masks" tabindex="0">
          <table>
            <tr>
              <th scope="col">Part</th>
              <th scope="col">Clipped</th>
              <th scope="col">With noise</th>
            </tr>
            ${labels.map(
              (label, index) =>
                html`<tr>
                  <td>${label}</td>
                  <td>${before[index]?.toFixed(4)}</td>
                  <td>${after[index]?.toFixed(4)}</td>
                </tr>`,
            )}
          </table>
        </div>
      </div>
      <div class="stack tight">
        <h3>The ${countOf(bytes, 'byte')} that left, as base64</h3>
        <p class="bytes scroll" role="group" aria-label="The masked bytes" tabindex="0">${masked}</p>
      </div>
    </div>
  </div>`;
}
