export interface Span {
  id: string;
  parent: string | null;
  service: string;
  name: string;
  startedAt: number;
  ms: number;
  failure: string | null;
}

/** One span, or several alike in a row, such as the pages of one result. */
export interface Step {
  depth: number;
  spans: [Span, ...Span[]];
}

/** Each span under its caller. One whose caller was not recorded stands at the top. */
export function spansToSteps(spans: Span[]): Step[] {
  const ids = new Set(spans.map(({ id }) => id));
  const childrenByParent = new Map<string | null, Span[]>();
  for (const span of spans.toSorted((a, b) => a.startedAt - b.startedAt)) {
    const parent = span.parent !== null && ids.has(span.parent) ? span.parent : null;
    childrenByParent.set(parent, [...(childrenByParent.get(parent) ?? []), span]);
  }
  const steps: Step[] = [];
  function add(span: Span, depth: number): void {
    const children = childrenByParent.get(span.id) ?? [];
    const last = steps.at(-1);
    const isRepeat =
      last?.depth === depth && last.spans[0].name === span.name && last.spans[0].failure === span.failure;
    if (isRepeat && children.length === 0) last.spans.push(span);
    else steps.push({ depth, spans: [span] });
    for (const child of children) add(child, depth + 1);
  }
  for (const root of childrenByParent.get(null) ?? []) add(root, 0);
  return steps;
}
