import { countOf, formatNumber, linkHere, renderProblem, type LiveValue } from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';
import { showLog } from './logs.ts';
import { formatMs } from './text.ts';

export interface Service {
  name: string;
  status: 'online' | 'offline';
  pid: number | null;
  startedAt: string | null;
  restarts: number | null;
  memoryBytes: number | null;
  actions: { calls: number; failures: number }[];
}

export interface Status {
  device: { id: string | null };
  log: { events: number | null };
}

/** With no answer, the last one is not shown: it would say that all is well. */
export function renderServices(
  { value, problem }: LiveValue<Service[]>,
  status: Status | undefined,
): TemplateResult {
  const services = problem ? undefined : value;
  return html`<section class="card stack" aria-labelledby="services">
    <div class="row spread">
      <h2 id="services">Services</h2>
      <div role="status">${services ? renderVerdict(services) : nothing}</div>
    </div>
    ${renderProblem(problem)} ${services ? renderTable(services, status) : nothing}
    ${services || problem ? nothing : html`<p class="muted loading">Loading…</p>`}
  </section>`;
}

function renderVerdict(services: Service[]): TemplateResult {
  const down = services.filter(({ status }) => status !== 'online').map(({ name }) => name);
  if (down.length === 0) return html`<p class="muted">All ${services.length} are online</p>`;
  return html`<p class="problem">
    Not answering: ${down.join(', ')}. If that lasts, run <code>shenasctl up</code>.
  </p>`;
}

function renderTable(services: Service[], status: Status | undefined): TemplateResult {
  const id = status?.device.id;
  return html`<table class="tight">
      <thead>
        <tr>
          <th scope="col">Service</th>
          <th scope="col">State</th>
          <th scope="col" class="number">Memory</th>
          <th scope="col" class="number">Restarts</th>
          <th scope="col" class="number wide-only">Running for</th>
          <th scope="col" class="number wide-only">Calls</th>
          <th scope="col" class="number wide-only">Refused or failed</th>
        </tr>
      </thead>
      <tbody>
        ${services.map(renderService)}
      </tbody>
    </table>
    <p class="muted">
      ${id ? `Device ${id.slice(0, 8)} has ${countOf(status.log.events ?? 0, 'event')} in its log.` : nothing}
      The processes share some of their memory, so together they use less than the sum.
    </p>`;
}

function renderService({
  name,
  status,
  pid,
  startedAt,
  restarts,
  memoryBytes,
  actions,
}: Service): TemplateResult {
  const total = (field: 'calls' | 'failures'): string =>
    status === 'online' && name !== 'nats'
      ? formatNumber(
          actions.reduce((sum, one) => sum + one[field], 0),
          0,
        )
      : '–';
  return html`<tr>
    <th scope="row">
      <a
        href=${linkHere({ service: name, text: null })}
        title="Its log${pid ? ` (process ${pid})` : ''}"
        @click=${showLog}
        >${name}</a
      >
    </th>
    <td class=${status === 'online' ? 'online' : 'problem'}><span class="dot"></span> ${status}</td>
    <td class="number">${memoryBytes === null ? '–' : `${formatNumber(memoryBytes / 1e6, 0)} MB`}</td>
    <td class="number">${restarts ?? '–'}</td>
    <td class="number wide-only">
      ${startedAt ? formatMs(Math.max(0, Date.now() - Date.parse(startedAt))) : '–'}
    </td>
    <td class="number wide-only">${total('calls')}</td>
    <td class="number wide-only">${total('failures')}</td>
  </tr>`;
}
