import { distanceUnit, formatHeight, formatNumber, isImperial } from '@shenas/sdk/browser';
import { renderPlot } from '@shenas/sdk/charts';
import { html, nothing, type TemplateResult } from 'lit';
import { formatClock, formatPulse } from './measures.ts';
import { roundDown, trackToShape } from './route-shape.ts';
import type { Track } from './workout.ts';

const box = { width: 360, height: 280 };
const tickMinutes = [0.25, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 240];

/** The line alone: a map tile would tell its server where the person was. */
export function renderRoute(tracks: Track[]): TemplateResult | typeof nothing {
  const [found] = tracks.flatMap((track) => {
    const shape = trackToShape(track, box);
    return shape ? [{ ...shape, source: track.source }] : [];
  });
  if (!found) return nothing;
  const { points, metresPerUnit, source } = found;
  const [start, finish] = [points[0], points.at(-1)];
  const { metres, label } = distanceUnit();
  const scale = roundDown((metresPerUnit * box.width) / 3 / metres);
  return html`<section class="card stack route" aria-label="Route">
    <div class="row spread">
      <h2>Route</h2>
      <p class="muted">from ${source}</p>
    </div>
    <svg viewBox="-200 -155 400 335" role="img" aria-label="The line of the route, with north up">
      <polyline points=${points.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(' ')}></polyline>
      <circle class="finish" cx=${finish?.x ?? 0} cy=${finish?.y ?? 0} r="7"></circle>
      <circle class="start" cx=${start?.x ?? 0} cy=${start?.y ?? 0} r="4.5"></circle>
      <path d="M-195 170v5h${(scale * metres) / metresPerUnit}v-5"></path>
      <text x="-190" y="169">${formatNumber(scale)} ${label}</text>
    </svg>
    <p class="muted">North is up. The dot is the start, and the ring the finish.</p>
  </section>`;
}

export function renderPulse(tracks: Track[]): TemplateResult | typeof nothing {
  const look = { title: 'Heart rate', color: '--color-chart-3', per: 1, format: formatPulse };
  return renderProfile(tracks, 'heart_rate', look);
}

export function renderAltitude(tracks: Track[]): TemplateResult | typeof nothing {
  const per = isImperial('other') ? 0.3048 : 1;
  return renderProfile(tracks, 'altitude_m', {
    title: 'Altitude',
    color: '--color-chart-2',
    per,
    format: formatHeight,
  });
}

interface Look {
  title: string;
  color: string;
  /** The stored amount of one unit on the axis. */
  per: number;
  format(value: number): string;
}

/** From the first track that has the reading, which need not be the one with the route. */
function renderProfile(
  tracks: Track[],
  reading: 'heart_rate' | 'altitude_m',
  { title, color, per, format }: Look,
): TemplateResult | typeof nothing {
  const track = tracks.find((one) => (one[reading] ?? []).filter(Number.isFinite).length > 1);
  if (!track) return nothing;
  const data = track.offset_s.map((seconds, index) => ({
    x: (seconds ?? NaN) / 60,
    y: (track[reading]?.[index] ?? NaN) / per,
  }));
  const values = data.map(({ y }) => y * per).filter(Number.isFinite);
  const times = data.map(({ x }) => x).filter(Number.isFinite);
  const [min, max] = [Math.min(0, ...times), Math.max(...times)];
  const range = `about ${format(Math.min(...values))} to ${format(Math.max(...values))}`;
  return html`<section class="card stack" aria-label=${title}>
    <div class="row spread">
      <h2>${title}</h2>
      <p class="muted">${range}, from ${track.source}</p>
    </div>
    ${renderPlot(`${title} over the workout: ${range}`, (theme) => ({
      type: 'line',
      data: {
        datasets: [
          { data, borderColor: theme(color), borderWidth: 1.75, borderJoinStyle: 'round', pointRadius: 0 },
        ],
      },
      options: {
        interaction: { mode: 'nearest', axis: 'x', intersect: false },
        scales: {
          x: {
            type: 'linear',
            min,
            max,
            grid: { display: false },
            border: { color: theme('--color-control-border') },
            ticks: {
              stepSize: tickMinutes.find((step) => (max - min) / step <= 6),
              includeBounds: false,
              maxRotation: 0,
              callback: (minutes) => formatClock(Number(minutes) * 60),
            },
          },
          y: {
            grid: { color: theme('--color-border'), drawTicks: false },
            border: { display: false },
            ticks: { padding: 8, maxTicksLimit: 5 },
          },
        },
        plugins: {
          tooltip: {
            callbacks: {
              title: ([hit]) => formatClock((hit?.parsed.x ?? 0) * 60),
              label: ({ parsed }) => format((parsed.y ?? 0) * per),
            },
          },
        },
      },
    }))}
  </section>`;
}
