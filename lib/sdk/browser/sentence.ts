import { html, type TemplateResult } from 'lit';
import { withoutCommands } from './advice.ts';

/** A message from a service, which puts commands between backticks. Those that have a control become words. */
export function renderSentence(sentence: string): (TemplateResult | string)[] {
  return withoutCommands(sentence)
    .split(/`([^`]+)`/)
    .map((part, index) => (index % 2 === 1 ? html`<code>${part}</code>` : part));
}
