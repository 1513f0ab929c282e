import { errorToMessage, renderProblem } from '@shenas/sdk/browser';
import { css, html, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import type { Schedule } from './answers.ts';
import { Card } from './card.ts';
import { minutesToEvery } from './text.ts';

const usualMinutes = [15, 30, 60, 180, 360, 720, 1440, 10_080];

export class ScheduleChoice extends Card {
  static override styles: CSSResultGroup = [
    Card.styles,
    css`
      select {
        max-width: 100%;
        min-height: 1.875rem;
        padding: 0 0.375rem;
      }
    `,
  ];
  static override properties: PropertyDeclarations = { name: {}, schedule: {} };
  declare name: string;
  declare schedule: Schedule;

  #saving: Promise<void> = Promise.resolve();
  #unsaved: string[] = [];
  #problem: string | undefined;

  /** Arrow keys pass through every choice on the way, so each waits its turn and the last one stays. */
  #choose({ target }: Event): void {
    const { value } = target as HTMLSelectElement;
    this.#unsaved.push(value);
    this.#saving = this.#saving.then(async () => {
      try {
        const body = { choice: Number(value) || value };
        this.schedule = await this.host.request(`/api/pipes/${this.name}/schedule`, { method: 'PUT', body });
        this.#problem = undefined;
      } catch (error) {
        this.#problem = errorToMessage(error);
      }
      this.#unsaved.shift();
      this.requestUpdate();
    });
  }

  protected override render(): TemplateResult {
    const { choice, defaultMinutes, leastMinutes } = this.schedule;
    const valueOf = (minutes: typeof choice): string =>
      String(minutes === defaultMinutes ? 'default' : minutes);
    const offered = new Set([
      ...usualMinutes.filter((minutes) => minutes >= leastMinutes),
      defaultMinutes,
      ...(typeof choice === 'number' ? [choice] : []),
    ]);
    const options = [
      ...[...offered].toSorted((a, b) => a - b).map((minutes) => [valueOf(minutes), minutesToEvery(minutes)]),
      ['off', 'Only when I ask'],
    ];
    const shown = this.#unsaved.at(-1) ?? valueOf(choice);
    return html`<select aria-label="Schedule" @change=${this.#choose}>
        ${options.map(([value, label]) => html`<option value=${value} .selected=${live(value === shown)}>${label}</option>`)}
      </select>
      ${renderProblem(this.#problem)}`;
  }
}
