import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
} from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { Compartment, type Transaction } from '@codemirror/state';
import { EditorView, keymap, placeholder } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { columnToSql, sqlFor } from './completion.ts';
import type { Table } from './schema.ts';

export interface Editor {
  element: HTMLElement;
  text(): string;
  /** It can be undone, so following a link loses no draft. */
  setText(text: string): void;
  setTables(tables: Table[]): void;
  insertColumn(name: string): void;
}

const highlighting = HighlightStyle.define([
  {
    tag: [tags.keyword, tags.typeName, tags.bool, tags.null],
    color: 'var(--color-accent)',
    fontWeight: '600',
  },
  {
    tag: [tags.string, tags.number],
    color: 'color-mix(in oklab, var(--color-chart-3) 65%, var(--color-text))',
  },
  { tag: tags.comment, color: 'var(--color-muted)', fontStyle: 'italic' },
]);

const theme = EditorView.theme({
  '&': {
    border: '1px solid var(--color-control-border)',
    borderRadius: 'var(--radius-control)',
    fontSize: '0.875rem',
  },
  '&.cm-focused': { outline: '2px solid var(--color-accent)', outlineOffset: '-1px' },
  '.cm-scroller': { fontFamily: 'var(--font-mono)', lineHeight: '1.55' },
  '.cm-content': { minHeight: '7.5rem', padding: '0.625rem 0.5rem', caretColor: 'var(--color-text)' },
  '.cm-placeholder': { color: 'var(--color-muted)' },
  '.cm-tooltip': {
    border: '1px solid var(--color-control-border)',
    borderRadius: '0.375rem',
    background: 'var(--color-surface)',
    overflow: 'hidden',
  },
  '.cm-tooltip.cm-tooltip-autocomplete > ul': { fontFamily: 'var(--font-mono)' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul > li': { padding: '0.25rem 0.625rem' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul > li[aria-selected]': {
    background: 'var(--color-accent)',
    color: 'var(--color-on-accent)',
  },
});

/** In a shadow root CodeMirror adopts its style sheets. In a document it writes a `<style>`, which the CSP refuses. */
export function createEditor(root: ShadowRoot, run: () => void): Editor {
  const language = new Compartment();
  const runKey = (): boolean => {
    run();
    return true;
  };
  const view = new EditorView({
    root,
    extensions: [
      keymap.of([
        { key: 'Mod-Enter', run: runKey },
        // With nothing to complete, Tab leaves the editor.
        { key: 'Tab', run: acceptCompletion },
        ...closeBracketsKeymap,
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      language.of(sqlFor([])),
      history(),
      autocompletion({ icons: false }),
      closeBrackets(),
      bracketMatching(),
      syntaxHighlighting(highlighting),
      placeholder('SELECT * FROM metrics.daily'),
      EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'SQL' }),
      theme,
    ],
  });
  const text = (): string => view.state.doc.toString();
  let knownTables = '';
  return {
    element: view.dom,
    text,
    setText(insert) {
      if (insert !== text()) view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } });
    },
    setTables(tables) {
      // A new language closes the list that the person is choosing from.
      if (knownTables === JSON.stringify(tables)) return;
      knownTables = JSON.stringify(tables);
      view.dispatch({ effects: language.reconfigure(sqlFor(tables)) });
    },
    insertColumn(name) {
      view.dispatch(view.state.replaceSelection(columnToSql(name)));
      view.focus();
    },
  };
}

/** Chromium would carry the old text's colour over in a `style` attribute, which the CSP refuses with an error. */
function typeOverSelection({ inputType, data }: InputEvent, view: EditorView): boolean {
  const { from, to } = view.state.selection.main;
  if (inputType !== 'insertText' || !data || from === to) return false;
  const replace = (): Transaction =>
    view.state.update(view.state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
  const handlers = view.state.facet(EditorView.inputHandler);
  if (!handlers.some((handle) => handle(view, from, to, data, replace))) view.dispatch(replace());
  return true;
}
