import { goTo, linkTo, type Host } from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { joinFacts, nameSource, type Copy, type Item } from './item.ts';
import type { Timeline } from './load-day.ts';

interface Setting {
  host: Host;
  date: string;
  timezone: string;
}

export function renderTimeline({ items, open }: Timeline, setting: Setting): TemplateResult {
  const isShared = (item: Item): boolean =>
    items.some((other) => other !== item && other.focus === item.focus);
  // A daily number stays the same line when another source takes over.
  const keyOf = (item: Item): string => `${item.id}/${item.kind.name}/${isShared(item) ? item.source : ''}`;
  const renderItem = (item: Item): TemplateResult => {
    const isOpen = item === open?.item;
    const place = isOpen ? {} : { focus: item.focus, source: isShared(item) ? item.source : null };
    const toggle = (): void => goTo(linkTo('day', { date: setting.date, ...place }), { replace: true });
    return html`<li class=${item.isHidden ? 'left-out' : nothing} data-open=${isOpen}>
      <span class="dot" .style=${`color: var(${item.color})`}></span>
      <button class="line" aria-expanded=${isOpen} @click=${toggle}>${renderLine(item)}</button>
      ${item.text ? html`<p class="writing" dir="auto">${item.text}</p>` : nothing}
      ${isOpen ? renderBehind(item, open.copies, setting) : nothing}
    </li>`;
  };
  return html`<section class="card" aria-label="Timeline">
    ${repeat(
      Map.groupBy(items, ({ when }) => when),
      ([when]) => when,
      ([when, own]) =>
        html`<div class="part">
          <h3>${when}</h3>
          <ul>
            ${repeat(own, keyOf, renderItem)}
          </ul>
        </div>`,
    )}
  </section>`;
}

function renderLine({ title, figure, facts, source, isCorrected, isHidden }: Item): TemplateResult {
  return html`
    <span class="title">
      <bdi>${title}</bdi>
      ${isCorrected ? html`<span class="tag">${isHidden ? 'hidden' : 'corrected'}</span>` : nothing}
    </span>
    <span class="number">${figure}</span>
    <span class="muted">${joinFacts([...facts, `from ${nameSource(source)}`])}</span>
  `;
}

function renderBehind(item: Item, copies: Copy[], { host, date, timezone }: Setting): TemplateResult {
  const { kind, more, isHidden } = item;
  return html`<section class="inset stack" aria-label="Where it came from">
    ${repeat(
      copies,
      ({ source, key }) => JSON.stringify([source, key]),
      (copy) =>
        html`<shenas-day-origin
          .host=${host}
          .copy=${copy}
          .table=${kind.table}
          .date=${date}
          .timezone=${timezone}
          .isChosen=${copy.counts && copies.length > 1 && !isHidden}
        ></shenas-day-origin>`,
    )}
    ${more && !isHidden ? html`<p><a class="more" href=${more.href}>${more.label}</a></p>` : nothing}
    <shenas-day-correction .host=${host} .item=${item} .copies=${copies}></shenas-day-correction>
  </section>`;
}
