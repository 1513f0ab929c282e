import { goTo, linkHere, onSubmit, renderProblem, type Host, type LiveValue } from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { renderChoice } from './choice.ts';
import { formatMoment } from './text.ts';

interface LogLine extends Record<string, unknown> {
  service: string;
  level: string;
  msg: string;
  time?: string;
}

export function loadLogs(host: Host, params: URLSearchParams): Promise<LogLine[]> {
  const filter = [...params].filter(([name]) => ['service', 'level', 'text'].includes(name));
  return host.request(`/api/system/logs?${new URLSearchParams(filter)}`);
}

/** For a link elsewhere on the page that filters the lines. */
export function showLog({ target }: Event): void {
  ((target as Node).getRootNode() as ShadowRoot).getElementById('logs')?.focus();
}

export function renderLogs(
  { value, problem }: LiveValue<LogLine[]>,
  params: URLSearchParams,
  { services, traces }: { services: string[]; traces: Set<unknown> },
): TemplateResult {
  const search = onSubmit((field) => goTo(linkHere({ text: field('text').trim() }), { replace: true }));
  const lines = problem ? [] : (value ?? []);
  return html`<section class="card stack" aria-labelledby="logs">
    <div class="row spread">
      <h2 id="logs" tabindex="-1">Logs</h2>
      <form class="row filters" role="search" aria-label="Logs" @submit=${search}>
        ${renderChoice('Service', ['service', params], [['', 'All services'], ...services.map((name): [string, string] => [name, name])])}
        ${renderChoice(
          'Level',
          ['level', params],
          [
            ['', 'All lines'],
            ['problems', 'Problems'],
          ],
        )}
        <input
          name="text"
          type="search"
          aria-label="Text in the line"
          placeholder="Search"
          maxlength="200"
          .value=${params.get('text') ?? ''}
        />
      </form>
    </div>
    ${renderProblem(problem)}
    ${value?.length === 0 ? html`<p class="muted">No recent line matches.</p>` : nothing}
    <div
      class="tall"
      tabindex="0"
      role="group"
      aria-label="Lines, newest first"
      ?hidden=${lines.length === 0}
    >
      <ul class="lines">
        ${repeat(lines, keyOfEach(), (line) => renderLine(line, traces.has(line.trace)))}
      </ul>
    </div>
    <p class="muted">The newest 100 lines that match. <code>shenasctl logs</code> reaches further back.</p>
  </section>`;
}

/** A line keeps its element as new ones arrive, and with it the focus and a selection. */
function keyOfEach(): (line: LogLine) => string {
  const countByText = new Map<string, number>();
  return (line) => {
    const text = JSON.stringify(line);
    countByText.set(text, (countByText.get(text) ?? 0) + 1);
    return `${countByText.get(text)}${text}`;
  };
}

function renderLine(
  { time, service, level, msg, trace, format: _format, pid: _pid, ...details }: LogLine,
  hasTrace: boolean,
): TemplateResult {
  const isRoutine = level === 'info' || level === 'debug';
  const pairs = Object.entries(details).map(
    ([key, value]) => `${key}=${typeof value === 'string' ? value : JSON.stringify(value)}`,
  );
  return html`<li>
    <span class="muted">${formatMoment(time ?? '')}</span>
    <b>${service}</b>
    <span class=${isRoutine ? '' : 'problem'}
      >${isRoutine || level === 'text' ? '' : `${level}: `}${msg}</span
    >
    <span class="muted">${pairs.join(' ')}</span>
    ${hasTrace ? html`<a href=${linkHere({ trace: String(trace) })}>trace</a>` : nothing}
  </li>`;
}
