/** Where each source's row came from. The event and the devices' names need routes, so a row shows without them. */
import { formatInstant, linkToQuery, LiveValue, Section, textToSql } from '@shenas/sdk/browser';
import {
  css,
  html,
  nothing,
  type CSSResultGroup,
  type PropertyDeclarations,
  type PropertyValues,
  type TemplateResult,
} from 'lit';
import type { Copy } from './item.ts';

interface Provenance {
  log: string;
  seq: number;
  device: string;
  writtenAt: string;
  rawTables: { table: string; dateColumns: string[] }[];
}

export class Origin extends Section {
  static override properties: PropertyDeclarations = {
    copy: {},
    table: {},
    date: {},
    timezone: {},
    isChosen: {},
  };
  static override styles: CSSResultGroup = [
    Section.styles,
    css`
      dl {
        display: grid;
        grid-template-columns: auto minmax(0, 1fr);
        gap: 0.125rem 0.75rem;
        margin-top: 0.375rem;
      }
      dd {
        font-size: 0.8125rem;
      }
      p {
        font-size: 0.9375rem;
      }
      strong {
        font-weight: 600;
      }
      .tag {
        border-color: var(--color-accent);
        color: var(--color-accent);
      }
    `,
  ];

  declare copy: Copy;
  declare table: string;
  declare date: string;
  declare timezone: string;
  /** Whether it is the one that counts, of several. */
  declare isChosen: boolean;

  readonly #event = new LiveValue(this, () => {
    const { source, key } = this.copy;
    const body = { table: `canonical.${this.table}`, key: { source, ...key } };
    return this.host.request<Provenance>('/api/provenance', { method: 'POST', body });
  });
  readonly #devices = new LiveValue(this, () =>
    this.host.request<{ id: string; name: string }[]>('/api/devices'),
  );

  protected override willUpdate(changed: PropertyValues): void {
    if (!changed.has('copy')) return;
    void this.#event.refresh();
    void this.#devices.refresh();
  }

  #nameDevice(id: string): string {
    return this.#devices.value?.find((device) => device.id === id)?.name ?? id.slice(0, 8);
  }

  protected override render(): TemplateResult {
    const { source, device, key, says } = this.copy;
    const { value: event, problem } = this.#event;
    const matches = Object.entries({ source, ...key }).map(
      ([name, value]) => `${name} = ${textToSql(value)}`,
    );
    const row = linkToQuery(`SELECT * FROM canonical.${this.table}\nWHERE ${matches.join(' AND ')}`);
    return html`
      <p>
        <strong>${source === 'manual' ? 'You' : source}</strong>: <bdi>${says}</bdi>
        ${this.isChosen ? html`<span class="tag">counts</span>` : nothing}
      </p>
      <dl>
        <dt>Device</dt>
        <dd><bdi>${device ? this.#nameDevice(device) : 'Not recorded'}</bdi></dd>
        <dt>Event</dt>
        <dd>${problem ? `Not known now. ${problem}` : event ? this.#describe(event) : '…'}</dd>
        <dt>Rows</dt>
        <dd>
          <a href=${row}>canonical.${this.table}</a>${event?.rawTables.map(
            (raw) => html`, <a href=${linkToQuery(rawRowsSql(raw, this.date))}>${raw.table}</a>`,
          )}
        </dd>
      </dl>
    `;
  }

  #describe({ log, seq, device, writtenAt }: Provenance): TemplateResult {
    return html`No. ${seq} in log <span title=${log}>${log.slice(0, 8)}</span>, written by
      <bdi>${this.#nameDevice(device)}</bdi> on ${formatInstant(writtenAt, this.timezone)}`;
  }
}

/** A transform does not say which raw rows it used, so this gives the day's, where the table has days. */
function rawRowsSql({ table, dateColumns }: Provenance['rawTables'][number], date: string): string {
  const columns = dateColumns.map((name) => `"${name}"`).join(', ');
  return `SELECT * FROM ${table}${columns && `\nWHERE DATE '${date}' IN (${columns})`}`;
}
